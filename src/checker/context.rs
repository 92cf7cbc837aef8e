//! What is known to follow from one block. Each variable brings its definition along when it is first mentioned.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::{Block, Database, Fault, Kind, Row, Variables, inequality::Inequality, require};
use crate::proof::step::{Name, TRUE};

pub(super) struct Context {
    pub database: Database,
    block: usize,
    /// Whether it knows the gates that belong to its block or once did. It never knows others.
    has_gates: bool,
    /// By variable: its positive literal in the database. And the other way round.
    lits: FxHashMap<Name, u32>,
    pub names: Vec<Name>,
    /// The bounds so far, by integer and value.
    bounds: BTreeSet<(Name, i64, Name)>,
    rows: Vec<Option<Row>>,
    /// The least values that the first `read` facts give to integers and to their negations.
    lows: FxHashMap<Name, i64>,
    read: usize,
    clause: Vec<u32>,
}

impl Context {
    /// With definitions alone.
    pub fn new(block: usize, has_gates: bool) -> Self {
        let (database, lits, names, bounds, rows, lows, clause) = Default::default();
        Self { database, block, has_gates, lits, names, bounds, rows, lows, read: 0, clause }
    }

    pub fn of_block(number: usize, block: &Block, variables: &Variables) -> Result<Self, Fault> {
        let mut context = Self::new(number, true);
        block.clauses.iter().try_for_each(|clause| context.add(clause, variables))?;
        block.rows.iter().try_for_each(|row| context.add_row(row.into(), variables)).map(|()| context)
    }

    /// The sorted and distinct literals of the database. They last until the next call.
    pub fn import(&mut self, names: &[Name], variables: &Variables) -> Result<&[u32], Fault> {
        let mut defined: usize = self.names.len();
        self.translate(names, variables)?;
        if defined < self.names.len() {
            while let Some(&var) = self.names.get(defined) {
                self.define(var, variables)?;
                defined += 1;
            }
            self.translate(names, variables)?;
        }
        Ok(&self.clause)
    }

    pub fn add(&mut self, clause: &[Name], variables: &Variables) -> Result<(), Fault> {
        self.import(clause, variables)?;
        self.add_translated();
        Ok(())
    }

    /// Fails unless the clause is there, or follows by unit propagation.
    pub fn check(&mut self, clause: &[Name], variables: &Variables) -> Result<(), Fault> {
        require(self.implies(clause, variables)?, "the clause does not follow by unit propagation")
    }

    pub fn implies(&mut self, clause: &[Name], variables: &Variables) -> Result<bool, Fault> {
        self.import(clause, variables)?;
        Ok(self.database.contains(&self.clause) || self.database.implies(&self.clause))
    }

    /// A clause that is not there may have been satisfied when it came.
    pub fn forget(&mut self, clause: &[Name], variables: &Variables) -> Result<(), Fault> {
        self.import(clause, variables)?;
        self.database.delete(&self.clause);
        Ok(())
    }

    pub fn add_row(&mut self, inequality: Inequality, variables: &Variables) -> Result<(), Fault> {
        let row: Row = inequality.into_row();
        self.import(&Vec::from_iter(row.terms.iter().map(|term| term.1)), variables)?;
        let terms = row.terms.iter().map(|(weight, name)| (weight.clone(), self.lit(*name)));
        self.database.add_row(terms.collect(), &row.degree);
        self.rows.push(Some(row));
        Ok(())
    }

    pub fn row(&self, number: u32) -> Result<&Row, Fault> {
        let row: Option<&Option<Row>> = self.rows.get((number as usize).wrapping_sub(1));
        row.and_then(Option::as_ref).ok_or_else(|| format!("there is no row {number}"))
    }

    pub fn forget_row(&mut self, number: u32) -> Result<(), Fault> {
        self.row(number)?;
        self.rows[number as usize - 1] = None;
        self.database.delete_row(number as usize - 1);
        Ok(())
    }

    /// The literal of the database for one that is imported.
    pub fn lit(&self, name: Name) -> u32 {
        self.lits[&name.abs()] + u32::from(name < 0)
    }

    /// The least value that the facts give to a literal, or to an integer or its negation.
    pub fn low(&mut self, name: Name, variables: &Variables) -> Option<i64> {
        while let Some(&fact) = self.database.trail().get(self.read) {
            self.read += 1;
            if let Kind::Bound(integer, least) = *variables.kind(self.names[fact as usize / 2]) {
                let (view, least): (Name, i64) = if fact % 2 == 0 { (integer, least) } else { (-integer, 2 - least) };
                self.lows.entry(view).and_modify(|low| *low = least.max(*low)).or_insert(least);
            }
        }
        match variables.kind(name) {
            Kind::Integer(_) => self.lows.get(&name).copied(),
            _ => (self.lits.contains_key(&name.abs()) && self.database.value(self.lit(name)) > 0).then_some(1),
        }
    }

    fn translate(&mut self, names: &[Name], variables: &Variables) -> Result<(), Fault> {
        self.clause.clear();
        for &name in names {
            let lit: u32 = match self.lits.get(&name.wrapping_abs()) {
                Some(&lit) => lit,
                None => {
                    variables.check_visible(name, self.block)?;
                    self.names.push(name.abs());
                    *self.lits.entry(name.abs()).or_insert(self.database.new_var())
                }
            };
            self.clause.push(lit + u32::from(name < 0));
        }
        self.clause.sort_unstable();
        self.clause.dedup();
        Ok(())
    }

    fn add_translated(&mut self) {
        if self.clause.windows(2).all(|pair| pair[0] != pair[1] ^ 1) {
            self.database.add(&self.clause, 0);
        }
    }

    fn define(&mut self, var: Name, variables: &Variables) -> Result<(), Fault> {
        let mut clauses: Vec<Vec<Name>> = Vec::new();
        match *variables.kind(var) {
            Kind::And(ref inputs) => {
                clauses.extend(inputs.iter().filter(|&&input| input != TRUE).map(|&input| vec![-var, input]));
                clauses.push(inputs.iter().map(|&input| -input).chain([var]).collect());
            }
            Kind::Gate { when, unless, origin } => {
                if self.has_gates && [variables.owner(var), origin as usize].contains(&self.block) {
                    clauses.extend([[-var, when], [var, -when], [-var, -unless], [var, unless]].map(Vec::from));
                    clauses.truncate(if unless == -when { 2 } else { 4 });
                }
            }
            Kind::Bound(integer, least) => {
                let own: (Name, i64, Name) = (integer, least, var);
                let is_own = |other: &&(Name, i64, Name)| other.0 == integer;
                clauses.extend(self.bounds.range(..own).next_back().filter(is_own).map(|lower| vec![-var, lower.2]));
                clauses.extend(self.bounds.range(own..).next().filter(is_own).map(|higher| vec![var, -higher.2]));
                self.bounds.insert(own);
            }
            Kind::Choice(_) | Kind::Integer(_) | Kind::Local => {}
        }
        clauses.iter().try_for_each(|clause| self.translate(clause, variables).map(|()| self.add_translated()))
    }
}
