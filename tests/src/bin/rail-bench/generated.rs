//! The suites that run `railc check` on models made here: large ones, and ones past a limit.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::process::Command;

use crate::measure::Run;
use crate::table::Table;
use crate::{Bench, Result};

/// Writes a model piece by piece: memory that the benchmark holds would count for its children.
pub type Generator = fn(&mut dyn Write, usize) -> io::Result<()>;

pub const MOST_SEGMENTS: usize = 10_000;
const SEGMENTS: [usize; 2] = [1_000, MOST_SEGMENTS];

pub const NETWORKS: [(&str, Generator); 3] = [
    ("a line, written out", |out, segments| {
        writeln!(out, "param finish;\nboundary n0, n{segments};")?;
        (1..segments).try_for_each(|i| writeln!(out, "station n{i};"))?;
        (0..segments)
            .try_for_each(|i| writeln!(out, "segment s{i}: n{i} -- n{} takes {};", i + 1, 1 + i % 7))?;
        writeln!(
            out,
            "train up {{ connection n0 -> n{segments}; }}\ntrain down {{ connection n{segments} -> n0; }}"
        )?;
        writeln!(out, "constraint arrival(up, n{segments}) <= finish;")
    }),
    ("a line, from a loop", |out, segments| {
        writeln!(out, "const N = {segments}; boundary n[0], n[N]; station n[1..N - 1];")?;
        writeln!(out, "for i in 1..N {{ segment s[i]: n[i - 1] -- n[i] takes 2; }}")?;
        writeln!(
            out,
            "train t {{ connection n[0..N]; }} for i in 1..N - 1 {{ constraint wait(t, n[i]) >= 1; }}"
        )
    }),
    ("passing loops", |out, segments| {
        writeln!(
            out,
            "const N = {} / 5; boundary w[N + 1], e[0]; node w[1..N], e[1..N]; station p[1..N, 1..2];",
            segments
        )?;
        writeln!(out, "for i in 0..N {{ segment line[i]: e[i] -- w[i + 1] takes 9; }}")?;
        writeln!(out, "for i in 1..N {{ for k in 1..2 {{")?;
        writeln!(
            out,
            "segment a[i, k]: w[i] -- p[i, k] takes 1; segment b[i, k]: p[i, k] -- e[i] takes 1; }}"
        )?;
        writeln!(
            out,
            "transition w[i]: line[i - 1] <-> a[i, 1..2]; transition e[i]: b[i, 1..2] <-> line[i]; }}"
        )?;
        writeln!(
            out,
            "train up {{ connection e[0] -> w[N + 1]; }} train down {{ connection w[N + 1] -> e[0]; }}"
        )
    }),
];

const LINE: &str = "boundary A, B; segment s: A -- B takes 1; train t { connection A -> B; }";

/// Each with a size that is far past its limit.
const EXCESSES: [(&str, Generator, usize); 19] = [
    ("file size", |out, n| repeat(out, "", "// ninety-nine bottles\n", n, ""), 2_000_000),
    ("nested brackets", |out, n| repeat(out, "const a = ", "(", n, "1;"), 1_000_000),
    ("nested loops", |out, n| repeat(out, "", "for i in 1..1 {", n, ""), 100_000),
    ("length of an expression", |out, n| repeat(out, "const a = 1", " + 1", n, ";"), 1_000_000),
    (
        "chain of constants",
        |out, n| {
            (0..n).try_for_each(|i| writeln!(out, "const c{i} = c{} + 1;", i + 1))?;
            writeln!(out, "const c{n} = 0;")
        },
        50_000,
    ),
    ("loop iterations", |out, n| writeln!(out, "for i in 1..{n} {{ for j in 1..{n} {{ }} }}"), 1_000_000),
    ("declarations", |out, n| writeln!(out, "node n[1..{n}, 1..{n}];"), 100_000),
    ("statements in a large file", |out, n| repeat(out, "", "segment s: a -- b takes 1;\n", n, ""), 220_000),
    ("names in a large file", |out, n| repeat(out, "node n", ", n", n, ";"), 990_000),
    ("comparisons in a large file", |out, n| repeat(out, "", "constraint 1 < 2 < 3 + 4;\n", n, ""), 199_000),
    ("digits of a number", |out, n| repeat(out, "const a = ", "9", n, ";"), 1_000_000),
    (
        "size of a computed number",
        |out, n| {
            (0..n).try_for_each(|i| writeln!(out, "const c{} = c{i} * c{i};", i + 1))?;
            writeln!(out, "const c0 = 10;")
        },
        60,
    ),
    (
        "size of route graphs",
        |out, n| {
            writeln!(out, "const N = {n}; boundary n[0], n[N]; node n[1..N - 1];")?;
            writeln!(out, "for i in 1..N {{ segment s[i]: n[i - 1] -- n[i] takes 2; }}")?;
            writeln!(
                out,
                "for i in 1..N {{ train t[i] {{ connection n[0] -> n[N]; segment s[1] takes 2 + i; }} }}"
            )
        },
        10_000,
    ),
    (
        "comparisons in a loop",
        |out, n| writeln!(out, "{LINE} for i in 1..{n} {{ constraint arrival(t, B) >= i; }}"),
        900_000,
    ),
    ("closures", |out, n| writeln!(out, "{LINE} for i in 1..{n} {{ closed s from i to i; }}"), 900_000),
    (
        "terms of the objective",
        |out, n| writeln!(out, "{LINE} for i in 1..{n} {{ minimize delay(arrival(t, B), i); }}"),
        900_000,
    ),
    (
        "shifts of copies",
        |out, n| {
            writeln!(out, "{LINE} train c[0] = t + 0; for i in 1..{n} {{ train c[i] = c[i - 1] + 1 / i; }}")
        },
        200_000,
    ),
    (
        "variants of events",
        |out, n| {
            writeln!(out, "const N = {n}; boundary n[0], n[N]; node n[1..N - 1]; for i in 1..N {{")?;
            writeln!(
                out,
                "for k in 1..2 {{ segment s[i, k]: n[i - 1] -> n[i] length 10 m speed 9 m/s; }} }}"
            )?;
            writeln!(out, "for i in 1..N - 1 {{ transition n[i]: s[i, 1..2] -> s[i + 1, 1..2]; }}")?;
            writeln!(out, "train t {{ connection n[0] -> n[N]; length N * 5 m; }}")
        },
        60,
    ),
    (
        "number of messages",
        |out, n| (0..n).try_for_each(|i| writeln!(out, "constraint unknown{i} >= 1;")),
        50_000,
    ),
];

/// Growth is the time over that of the smallest size: as much as the size grew is linear.
pub fn large_networks(bench: &Bench) -> Result<usize> {
    let mut table = Table::start(&["segments", "railc", "memory", "growth"]);
    for (name, generator) in NETWORKS.into_iter().filter(|(name, _)| bench.is_chosen(name)) {
        let mut smallest = None;
        for segments in SEGMENTS {
            let run = check(bench, generator, segments)?;
            let growth = smallest.map(|seconds| format!("{:.1}", run.seconds / seconds)).unwrap_or_default();
            smallest.get_or_insert(run.seconds);
            let verdict = if run.status == Some(0) { Ok("valid".to_owned()) } else { Err(run.ending()) };
            table.row(name, &[segments.to_string(), run.time(), run.memory(), growth], verdict);
        }
    }
    Ok(table.wrong)
}

pub fn refusals(bench: &Bench) -> Result<usize> {
    let mut table = Table::start(&["railc", "memory"]);
    let mut row = |name: &str, run: Run| {
        let last = run.stderr.lines().rfind(|line| line.to_lowercase().starts_with("error"));
        let message = last.filter(|_| run.status == Some(1)).map(str::to_owned);
        table.row(name, &[run.time(), run.memory()], message.ok_or_else(|| run.ending()));
    };
    for (name, generator, size) in EXCESSES.into_iter().filter(|(name, ..)| bench.is_chosen(name)) {
        row(name, check(bench, generator, size)?);
    }
    let endless = "a device that never ends";
    if cfg!(unix) && bench.is_chosen(endless) {
        row(endless, check_file(bench, "/dev/zero")?);
    }
    Ok(table.wrong)
}

fn check(bench: &Bench, generator: Generator, size: usize) -> Result<Run> {
    check_file(bench, write(bench, generator, size)?)
}

/// Gives the model's name in the folder where programs run.
pub fn write(bench: &Bench, generator: Generator, size: usize) -> Result<&'static str> {
    let mut file = BufWriter::new(File::create(bench.runner.folder().join("m.rail"))?);
    generator(&mut file, size)?;
    file.flush()?;
    Ok("m.rail")
}

fn check_file(bench: &Bench, path: &str) -> Result<Run> {
    bench.runner.median(Command::new(&bench.railc).args(["check", path]).env("NO_COLOR", "1"), bench.limit)
}

fn repeat(out: &mut dyn Write, start: &str, part: &str, count: usize, end: &str) -> io::Result<()> {
    out.write_all(start.as_bytes())?;
    (0..count).try_for_each(|_| out.write_all(part.as_bytes()))?;
    out.write_all(end.as_bytes())
}
