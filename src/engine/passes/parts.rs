//! Independent parts: the constraints of a block, grouped so that no two groups share a variable of the block.

use petgraph::unionfind::UnionFind;

use crate::engine::ir::{Block, Gate, Leaf, Lists, Lit, Problem, Row, Var};

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub(crate) struct Part {
    pub vars: usize,
    /// Its variables and their occurrences, at any depth.
    pub size: usize,
    pub constraints: usize,
    pub has_leaves: bool,
    pub has_refutations: bool,
    /// It mentions a variable of another block.
    pub is_open: bool,
}

impl Part {
    /// One variable and its unit clause.
    pub fn is_fact(&self) -> bool {
        (self.vars, self.size) == (1, 2) && !self.has_leaves && !self.has_refutations
    }
}

pub(crate) struct Partition {
    /// In the order of their first variables. The last holds the constraints that mention none.
    pub parts: Vec<Part>,
    /// By position among the block's variables.
    pub of_var: Vec<u32>,
    /// For the clauses, then the rows, the leaves and the refutations.
    of_constraint: Vec<u32>,
}

/// Tables by variable that are empty between uses, so that the work on a block does not depend on the problem's size.
#[derive(Default)]
pub(crate) struct Splitter {
    positions: Vec<u32>,
    names: Vec<Option<Var>>,
    is_fact: Vec<bool>,
}

impl Splitter {
    /// Makes room for the variables below `vars`.
    pub fn reserve(&mut self, vars: u32) -> &mut Self {
        self.positions.resize(self.positions.len().max(vars as usize), ABSENT);
        self
    }

    /// Takes the block's unit clauses out of its others, so that they connect nothing. It must have no gates.
    pub fn propagate_facts(&mut self, block: &mut Block) {
        if block.clauses.iter().all(|clause| clause.len() != 1) {
            return;
        }
        self.is_fact.resize(2 * self.positions.len(), false);
        let (is_fact, mut facts): (&mut [bool], Vec<Lit>) = (&mut self.is_fact, Vec::new());
        // Mostly the first sweep finds all facts, and the second nothing. Only chains need the occurrences.
        if sweep(&mut block.clauses, is_fact, &mut facts) && sweep(&mut block.clauses, is_fact, &mut facts) {
            propagate(&block.clauses, is_fact, &mut facts);
            sweep(&mut block.clauses, is_fact, &mut facts);
        }
        for fact in facts {
            is_fact[fact.index()] = false;
            block.clauses.push([fact]);
        }
    }

    pub fn partition(&mut self, block: &Block) -> Partition {
        self.enter(&block.vars);
        let none: u32 = block.vars.len() as u32;
        let mut finder = Finder { positions: &self.positions, sets: UnionFind::new(none as usize + 1), none };
        let clauses = block.clauses.iter().map(|clause| finder.join(clause.iter().map(|lit| lit.var())));
        let mut joined: Vec<Joined> = clauses.collect();
        joined.extend(block.rows.iter().map(|row| finder.join(row.lits().map(Lit::var))));
        joined.extend(block.leaves.iter().map(|leaf| finder.join(leaf.lits().map(Lit::var))));
        joined.extend(block.refutations.iter().map(|refutation| {
            finder.join(refutation.block.tree().flat_map(Block::occurrences).chain([refutation.guard.var()]))
        }));

        let (mut parts, mut numbers): (Vec<Part>, Vec<u32>) = (Vec::new(), vec![ABSENT; none as usize + 1]);
        let mut number = |position: u32| {
            let number: &mut u32 = &mut numbers[finder.sets.find_mut(position) as usize];
            if *number == ABSENT {
                *number = parts.len() as u32;
                parts.push(Part::default());
            }
            let (part, vars): (&mut Part, usize) = (&mut parts[*number as usize], usize::from(position < none));
            (part.vars, part.size) = (part.vars + vars, part.size + vars);
            *number
        };
        let mut of_var: Vec<u32> = (0..=none).map(&mut number).collect();
        let first_refutation: usize = joined.len() - block.refutations.len();
        let place = |(index, Joined { first, size, is_open }): (usize, Joined)| {
            let part: &mut Part = &mut parts[of_var[first as usize] as usize];
            part.size += size as usize;
            part.constraints += 1;
            part.is_open |= is_open;
            part.has_leaves |= (block.clauses.len()..first_refutation).contains(&index);
            part.has_refutations |= index >= first_refutation;
            of_var[first as usize]
        };
        let of_constraint: Vec<u32> = joined.into_iter().enumerate().map(place).collect();
        of_var.pop();
        self.leave(&block.vars);
        Partition { parts, of_var, of_constraint }
    }

    /// A block for each of `count` groups, where `groups` gives the group of each part.
    pub fn distribute(&mut self, mut block: Block, partition: &Partition, groups: &[u32], count: usize) -> Vec<Block> {
        if count == 1 {
            return vec![block];
        }
        let mut blocks: Vec<Block> = vec![Block::default(); count];
        let group = |part: &u32| groups[*part as usize] as usize;
        block.vars.iter().zip(&partition.of_var).for_each(|(&var, part)| blocks[group(part)].vars.push(var));
        self.enter(&block.vars);
        let home = |lit: Lit| partition.of_var.get(self.positions[lit.var().index()] as usize).map(group);
        block.preferred.iter().for_each(|&lit| home(lit).into_iter().for_each(|home| blocks[home].preferred.push(lit)));
        block.forced.iter().for_each(|&lit| home(lit).into_iter().for_each(|home| blocks[home].forced.push(lit)));
        block.urgent.iter().for_each(|&lit| home(lit).into_iter().for_each(|home| blocks[home].urgent.push(lit)));

        let mut homes = partition.of_constraint.iter().map(group);
        let mut gates = block.gates.iter().peekable();
        for index in 0..=block.clauses.len() {
            // The clauses of a gate all mention it, and so stay together.
            while let Some(gate) = gates.next_if(|gate| gate.clauses.start == index) {
                let target: &mut Block = &mut blocks[home(gate.lit).expect("a gate is a variable of its block")];
                let start: usize = target.clauses.len();
                target.gates.push(Gate { clauses: start..start + gate.clauses.len(), ..*gate });
            }
            if index < block.clauses.len() {
                blocks[homes.next().unwrap_or_default()].clauses.push(block.clauses[index].iter().copied());
            }
        }
        debug_assert!(gates.next().is_none(), "gates come in the order of their clauses");
        self.leave(&block.vars);
        block.rows.drain(..).zip(&mut homes).for_each(|(row, home): (Row, usize)| blocks[home].rows.push(row));
        block.leaves.drain(..).zip(&mut homes).for_each(|(leaf, home): (Leaf, usize)| blocks[home].leaves.push(leaf));
        block.refutations.drain(..).zip(homes).for_each(|(inner, home)| blocks[home].refutations.push(inner));
        blocks
    }

    /// Whether the block mentions no variable of the blocks around it.
    pub fn is_closed(&mut self, block: &Block) -> bool {
        block.tree().for_each(|block| self.enter(&block.vars));
        let is_bound = |var: Var| var == Lit::TRUE.var() || self.positions[var.index()] != ABSENT;
        let is_closed: bool = block.tree().flat_map(Block::occurrences).all(is_bound);
        block.tree().for_each(|block| self.leave(&block.vars));
        is_closed
    }

    /// A closed block as a problem of its own, in which `shown[i]` is variable `i + 1`.
    pub fn detach(&mut self, mut block: Block, shown: &[Var]) -> Problem {
        self.names.resize(self.positions.len(), None);
        let mut old: Vec<Var> = Vec::new();
        for &var in [Lit::TRUE.var()].iter().chain(shown).chain(block.tree().flat_map(|block| &block.vars)) {
            self.names[var.index()].get_or_insert_with(|| {
                old.push(var);
                Var(old.len() as u32 - 1)
            });
        }
        block.rename(&self.names);
        old.iter().for_each(|var| self.names[var.index()] = None);
        Problem { vars: old.len() as u32, shown: shown.len() as u32, root: block }
    }

    fn enter(&mut self, vars: &[Var]) {
        vars.iter().zip(0..).for_each(|(var, position)| self.positions[var.index()] = position);
    }

    fn leave(&mut self, vars: &[Var]) {
        vars.iter().for_each(|var| self.positions[var.index()] = ABSENT);
    }
}

/// Takes the facts out of the clauses, and the unit clauses into the facts. Returns whether there were any of those.
fn sweep(clauses: &mut Lists<Lit>, is_fact: &mut [bool], facts: &mut Vec<Lit>) -> bool {
    let known: usize = facts.len();
    clauses.retain_mut(|clause| {
        let mut len: usize = 0;
        for index in 0..clause.len() {
            let lit: Lit = clause[index];
            if is_fact[lit.index()] {
                return None;
            }
            clause[len] = lit;
            len += usize::from(!is_fact[(!lit).index()]);
        }
        if len == 1 {
            is_fact[clause[0].index()] = true;
            facts.push(clause[0]);
        }
        (len != 1).then_some(len)
    });
    facts.len() > known
}

/// Unit propagation, by counting the open literals of each clause.
fn propagate(clauses: &Lists<Lit>, is_fact: &mut [bool], facts: &mut Vec<Lit>) {
    let pairs = clauses.iter().zip(0..).flat_map(|(clause, id)| clause.iter().map(move |&lit| ((!lit).0, id)));
    let shortened: Lists<u32> = Lists::grouped(is_fact.len(), pairs.collect());
    let (mut open, mut next): (Vec<u32>, usize) = (clauses.iter().map(|clause| clause.len() as u32).collect(), 0);
    while let Some(fact) = facts.get(next) {
        next += 1;
        for &id in &shortened[fact.index()] {
            open[id as usize] -= 1;
            let mut left = clauses[id as usize].iter().filter(|&&lit| !is_fact[(!lit).index()]);
            if let Some(&lit) = (open[id as usize] == 1).then(|| left.next()).flatten()
                && !std::mem::replace(&mut is_fact[lit.index()], true)
            {
                facts.push(lit);
            }
        }
    }
}

struct Finder<'a> {
    positions: &'a [u32],
    sets: UnionFind<u32>,
    /// The position that stands for no variable.
    none: u32,
}

/// A constraint whose variables have been put in one set.
struct Joined {
    first: u32,
    size: u32,
    is_open: bool,
}

impl Finder<'_> {
    #[inline]
    fn join(&mut self, vars: impl Iterator<Item = Var>) -> Joined {
        let mut joined = Joined { first: self.none, size: 0, is_open: false };
        for var in vars {
            joined.size = joined.size.saturating_add(1);
            match self.positions[var.index()] {
                ABSENT => joined.is_open |= var != Lit::TRUE.var(),
                position if joined.first == self.none => joined.first = position,
                position => _ = self.sets.union(joined.first, position),
            }
        }
        joined
    }
}
