//! Keeps two trains apart: on each resource that both may hold, one releases it, and its buffer passes,
//! before the other takes it.
//!
//! An *encounter* is a claim of each train on one resource. Two trains that each hold two resources at
//! once pass both in the same order, so linked encounters share their order where they can, and a stretch
//! without sidings is one decision. All this depends on the two blueprints alone, so it is worked out
//! once for them, and then stated for each two runners.

use petgraph::unionfind::UnionFind;
use rail_solver::{Coordinates, Difference, Engine, Lit, Time, TimeVar};
use rustc_hash::{FxHashMap, FxHashSet};

use super::blueprint::{Blueprint, Claim, ClaimId};
use super::choice::ChoiceId;
use super::clauses::{implies, strongest};
use super::insertion::Turn;
use super::runner::Runner;

/// Orders are numbered from 0. One is true when the first train goes first. In the differences, the second
/// train's variables are numbered on from the first's.
#[derive(Default)]
pub(super) struct Separation {
    /// Sorted.
    encounters: Vec<(ClaimId, ClaimId)>,
    /// By encounter.
    orders: Vec<usize>,
    order_count: usize,
    /// What an order brings on every route.
    certain: Vec<(usize, Sides)>,
    /// What an order brings on some routes. Like tracks give equal differences and share an entry, so what
    /// is learnt about one holds for all.
    consequences: Vec<Vec<Difference>>,
    conditionals: Vec<Conditional>,
    /// When both choices are made, the first order implies the second.
    implications: Vec<([ChoiceId; 2], [usize; 2])>,
}

/// What follows when the first train goes first, and when the second does.
type Sides = [Vec<Difference>; 2];

struct Conditional {
    used: [ChoiceId; 2],
    order: usize,
    first_goes_first: bool,
    consequence: usize,
}

/// Two encounters that are in the same order when both `conditions` hold.
struct Link {
    from: usize,
    to: usize,
    conditions: [ChoiceId; 2],
    /// The conditions hold whenever `from` takes place.
    is_certain: bool,
}

/// Encounters that take place together and in one order.
struct Block {
    members: Vec<usize>,
    used: [ChoiceId; 2],
    sides: Sides,
}

impl Separation {
    pub fn new(a: &Blueprint, b: &Blueprint, coordinates: &Coordinates) -> Self {
        let own = ClaimId::enumerate(&a.claims.list);
        let encounters: Vec<_> =
            own.flat_map(|(i, claim)| b.claims.on(claim.resource).iter().map(move |&j| (i, j))).collect();
        let links = links(a, b, &encounters);
        let blocks = blocks(a, b, &encounters, &links, coordinates);
        let mut orders: Vec<Option<usize>> = vec![None; encounters.len()];
        let mut separation = Self { encounters, ..Self::default() };
        let mut known_consequences = FxHashMap::default();
        for block in blocks {
            let mut parents =
                block.members.iter().flat_map(|&member| &links[member]).filter(|link| link.is_certain);
            let agreeing =
                || separation.certain.iter().find(|(_, known)| agree(known, &block.sides, coordinates));
            let order = parents.find_map(|link| orders[link.to]).or_else(|| Some(agreeing()?.0));
            let order = order.unwrap_or(separation.order_count);
            separation.order_count = separation.order_count.max(order + 1);
            block.members.iter().for_each(|&member| orders[member] = Some(order));
            if block.used == [ChoiceId::ALWAYS; 2] {
                separation.add_certain(order, block.sides, coordinates);
            } else {
                separation.add_conditional(order, block, &mut known_consequences, coordinates);
            }
        }
        separation.orders = orders.into_iter().flatten().collect();
        let mut stated = FxHashSet::default();
        for link in links.iter().flatten() {
            let orders = [link.from, link.to].map(|encounter| separation.orders[encounter]);
            if orders[0] != orders[1] && stated.insert((link.conditions, orders)) {
                separation.implications.push((link.conditions, orders));
            }
        }
        separation
    }

    /// The order that says whether the first train's claim comes before the second's.
    pub fn order_of(&self, first: ClaimId, second: ClaimId) -> Option<usize> {
        self.encounters.binary_search(&(first, second)).ok().map(|encounter| self.orders[encounter])
    }

    /// Returns the literal of each order. `rank` is that of the runner that is inserted later.
    pub fn state(&self, a: &Runner, b: &Runner, rank: u32, engine: &mut Engine) -> Vec<Lit> {
        let own_count = a.blueprint.variable_count;
        let rename = |variable: TimeVar| match variable.0.checked_sub(own_count) {
            None | Some(0) => a.time(&Time::of(variable)),
            Some(other) => b.time(&Time::of(TimeVar(other))),
        };
        let require = |guard: Lit, differences: &[Difference], engine: &mut Engine| {
            for own in differences {
                engine.require(
                    guard,
                    Difference::between(&rename(own.earlier), &rename(own.later), &own.least),
                );
            }
        };
        let orders: Vec<Lit> =
            (0..self.order_count).map(|_| engine.new_choice(Turn::Order.of(rank))).collect();
        let mut consequences = Vec::with_capacity(self.consequences.len());
        for differences in &self.consequences {
            let literal = engine.new_choice(Turn::Separation.of(rank));
            require(literal, differences, engine);
            consequences.push(literal);
        }
        for &Conditional { used, order, first_goes_first, consequence } in &self.conditionals {
            let order = if first_goes_first { orders[order] } else { !orders[order] };
            engine.add_clause(&[!a.literal(used[0]), !b.literal(used[1]), !order, consequences[consequence]]);
        }
        for (order, [first, second]) in &self.certain {
            require(orders[*order], first, engine);
            require(!orders[*order], second, engine);
        }
        for &([first, second], [from, to]) in &self.implications {
            engine.add_clause(&[!a.literal(first), !b.literal(second), !orders[from], orders[to]]);
        }
        orders
    }

    fn add_certain(&mut self, order: usize, sides: Sides, coordinates: &Coordinates) {
        let Some((_, known)) = self.certain.iter_mut().find(|known| known.0 == order) else {
            return self.certain.push((order, sides));
        };
        for (all, more) in std::iter::zip(known, sides) {
            *all = prune(all.drain(..).chain(more), coordinates);
        }
    }

    fn add_conditional(
        &mut self,
        order: usize,
        Block { used, sides, .. }: Block,
        known: &mut FxHashMap<Vec<Difference>, usize>,
        coordinates: &Coordinates,
    ) {
        let certain = self.certain.iter().find(|known| known.0 == order);
        for (side, mut differences) in sides.into_iter().enumerate() {
            let given = certain.map_or(&[][..], |(_, sides)| &sides[side]);
            differences.retain(|own| !given.iter().any(|other| implies(other, own, coordinates)));
            if !differences.is_empty() {
                let consequence = *known.entry(differences).or_insert_with_key(|differences| {
                    self.consequences.push(differences.clone());
                    self.consequences.len() - 1
                });
                self.conditionals.push(Conditional { used, order, first_goes_first: side == 0, consequence });
            }
        }
    }
}

/// The links from each encounter. Each is listed from both its ends.
fn links(a: &Blueprint, b: &Blueprint, encounters: &[(ClaimId, ClaimId)]) -> Vec<Vec<Link>> {
    let (a, b) = (&a.claims.list, &b.claims.list);
    let links_from = |(from, &(i, j)): (usize, &(ClaimId, ClaimId))| {
        let (own, other) = (&a[i], &b[j]);
        let mut links = Vec::new();
        for &(k, first) in &own.partners {
            for &(l, second) in other.partners.iter().filter(|(l, _)| b[*l].resource == a[k].resource) {
                let is_certain = [own.used, ChoiceId::ALWAYS].contains(&first)
                    && [other.used, ChoiceId::ALWAYS].contains(&second);
                let to = encounters.partition_point(|&encounter| encounter < (k, l));
                links.push(Link { from, to, conditions: [first, second], is_certain });
            }
        }
        links
    };
    encounters.iter().enumerate().map(links_from).collect()
}

/// The blocks, those that depend on fewer choices of route first.
fn blocks(
    a: &Blueprint,
    b: &Blueprint,
    encounters: &[(ClaimId, ClaimId)],
    links: &[Vec<Link>],
    coordinates: &Coordinates,
) -> Vec<Block> {
    let mut together = UnionFind::new(encounters.len());
    for link in links.iter().flatten().filter(|link| link.is_certain) {
        if links[link.to].iter().any(|back| back.to == link.from && back.is_certain) {
            together.union(link.from, link.to);
        }
    }
    let mut groups = vec![Vec::new(); encounters.len()];
    for (member, root) in together.into_labeling().into_iter().enumerate() {
        groups[root].push(member);
    }
    let of_second =
        |time: &Time| Time { variable: TimeVar(a.variable_count + time.variable.0), ..time.clone() };
    let block = |members: Vec<usize>| {
        let claims =
            |&member: &usize| (&a.claims.list[encounters[member].0], &b.claims.list[encounters[member].1]);
        let (first, second) = claims(members.first()?);
        let ahead =
            |(x, y): (&Claim, &Claim)| Difference::between(&x.release, &of_second(&y.take), &x.buffer);
        let behind =
            |(x, y): (&Claim, &Claim)| Difference::between(&of_second(&y.release), &x.take, &y.buffer);
        let sides = [
            prune(members.iter().map(claims).map(ahead), coordinates),
            prune(members.iter().map(claims).map(behind), coordinates),
        ];
        Some(Block { used: [first.used, second.used], sides, members })
    };
    let mut blocks: Vec<Block> = groups.into_iter().filter_map(block).collect();
    blocks.sort_by_key(|block| {
        (block.used.iter().filter(|&&used| used != ChoiceId::ALWAYS).count(), block.members[0])
    });
    blocks
}

fn prune(differences: impl Iterator<Item = Difference>, coordinates: &Coordinates) -> Vec<Difference> {
    let guarded = differences.map(|difference| (ChoiceId::ALWAYS, difference)).collect();
    strongest(guarded, coordinates).into_iter().map(|(_, difference)| difference).collect()
}

/// Whether two blocks cannot be in opposite orders, because neither train can wait between them.
fn agree(a: &Sides, b: &Sides, coordinates: &Coordinates) -> bool {
    let contradict = |forward: &[Difference], backward: &[Difference]| {
        forward.iter().any(|x| {
            let mut opposite = backward.iter().filter(|y| (y.earlier, y.later) == (x.later, x.earlier));
            opposite.any(|y| coordinates.always_holds(&(&x.least + &y.least), true))
        })
    };
    contradict(&a[0], &b[1]) && contradict(&b[0], &a[1])
}
