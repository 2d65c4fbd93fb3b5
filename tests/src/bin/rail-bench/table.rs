//! A Markdown table that is printed row by row, and counts its wrong answers.

/// What a row's answer was, or why it is wrong.
pub type Verdict = Result<String, String>;

pub struct Table {
    pub wrong: usize,
}

impl Table {
    /// The columns of figures stand between the case and the verdict.
    pub fn start(figures: &[&str]) -> Self {
        println!("| case | {} | answer |", figures.join(" | "));
        println!("| --- |{} --- |", " ---: |".repeat(figures.len()));
        Self { wrong: 0 }
    }

    pub fn row(&mut self, case: &str, figures: &[String], verdict: Verdict) {
        self.wrong += usize::from(verdict.is_err());
        let verdict = verdict.unwrap_or_else(|fault| format!("**WRONG**: {fault}"));
        let cell = |text: &str| text.replace('|', "\\|").replace('<', "&lt;").replace('\n', " ");
        println!("| {} | {} | {} |", cell(case), figures.join(" | "), cell(&verdict));
    }
}

pub fn percent(part: f64, whole: f64) -> String {
    format!("{:.1} %", if part == 0.0 { 0.0 } else { 100.0 * part / whole })
}
