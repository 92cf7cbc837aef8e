//! A few small integers and an atom, random constraints on them, and brute force.

use std::{collections::BTreeSet, sync::Arc};

use fastrand::Rng;
use modsys::{
    Atom, ConflictDriven, Int, IntSum, Literal, Model, Module, PartialStructure, Scope, Vocabulary,
    modules::int::{self, Task},
};

pub type Row = Vec<i64>;
pub type Test = Arc<dyn Fn(&[i64]) -> bool + Send + Sync>;
pub const KINDS: usize = 17;

/// The last is the atom.
pub struct World {
    pub ints: Vec<Int>,
    pub flag: Atom,
}

/// `scale * row[place] + offset`
#[derive(Clone, Copy)]
pub struct View(usize, i64, i64);

impl View {
    pub fn of(self, row: &[i64]) -> i64 {
        self.1 * row[self.0] + self.2
    }
}

fn all(views: &[View], row: &[i64]) -> Vec<i64> {
    views.iter().map(|view| view.of(row)).collect()
}

impl World {
    pub fn new(rng: &mut Rng) -> Self {
        let mut voc = Vocabulary::new();
        let mut ints = Vec::from_iter(["a", "b", "c", "d"].map(|name| {
            let (least, hole) = (rng.i64(-2..=0), rng.i64(0..8));
            Int::with_values(
                &mut voc,
                name,
                (least..=least + rng.i64(2..=4)).filter(|&value| value != hole || value == least),
            )
            .unwrap()
        }));
        let flag = voc.proposition("flag").unwrap();
        ints.push(flag.into());
        Self { ints, flag }
    }

    pub fn rows(&self) -> Vec<Row> {
        let extend = |rows: Vec<Row>, int: &Int| {
            rows.iter().flat_map(|row| int.values().map(|v| [&row[..], &[v]].concat())).collect()
        };
        self.ints.iter().fold(vec![vec![]], extend)
    }

    pub fn row(&self, model: &Model) -> Row {
        self.ints.iter().map(|int| int.value(model).unwrap()).collect()
    }

    pub fn structure(&self, row: &[i64]) -> PartialStructure {
        self.ints.iter().zip(row).flat_map(|(int, &value)| int.exactly(value)).collect()
    }

    /// With every integer in its scope.
    pub fn whole(&self, module: Module) -> Module {
        module * Module::top().project(&self.ints)
    }

    pub fn assert_models(&self, module: &Module, test: &Test, seed: u64) {
        let solver = ConflictDriven::new().seed(seed % 3).short_schedule(seed.is_multiple_of(2));
        let mut search = solver.check_reasons(seed % 8 == 3).start(&self.whole(module.clone())).unwrap();
        let mut found: Vec<Row> =
            search.models(&PartialStructure::new()).unwrap().map(|m| self.row(&m.unwrap())).collect();
        found.sort();
        let expected: Vec<Row> = self.rows().into_iter().filter(|row| test(row)).collect();
        let wrong =
            expected.iter().find(|row| !found.contains(row)).or(found.iter().find(|row| !expected.contains(row)));
        assert!(found == expected, "seed {seed}: {module} on {wrong:?}: {} for {}", found.len(), expected.len());
    }

    pub fn view(&self, rng: &mut Rng) -> View {
        match rng.u8(..8) {
            0 => View(0, 0, rng.i64(-1..3)),
            1 | 2 => View(rng.usize(..5), rng.i64(-2..=2), rng.i64(-1..=2)),
            _ => View(rng.usize(..4), 1, rng.i64(0..2)),
        }
    }

    pub fn sum(&self, View(place, scale, offset): View) -> IntSum {
        scale * &self.ints[place] + offset
    }

    fn nonnegative(&self, rng: &mut Rng) -> View {
        let place = rng.usize(..5);
        if rng.u8(..3) > 0 { View(0, 0, rng.i64(0..4)) } else { View(place, 1, -self.ints[place].min()) }
    }

    /// Tasks, and for each a view of its start, its duration and its presence.
    fn tasks(&self, rng: &mut Rng) -> (Vec<Task>, Vec<[View; 3]>) {
        let presences =
            [(Literal::TRUE, View(0, 0, 1)), (self.flag.into(), View(4, 1, 0)), (!self.flag, View(4, -1, 1))];
        let task = |place: usize| {
            let start = if rng.u8(..5) > 0 { View(place, 1, 0) } else { self.view(rng) };
            let (duration, (literal, present)) = (self.nonnegative(rng), presences[rng.usize(..8).saturating_sub(5)]);
            (Task::new(self.sum(start), self.sum(duration)).unwrap().optional(literal), [start, duration, present])
        };
        (0..4).map(task).unzip()
    }

    pub fn constraint(&self, rng: &mut Rng, kind: usize) -> (Module, Test) {
        let v: Vec<View> = (0..4).map(|_| self.view(rng)).collect();
        let (s, n): (Vec<IntSum>, usize) = (v.iter().map(|&view| self.sum(view)).collect(), rng.usize(..4));
        let runs = |task: &[View; 3], row: &[i64], time: i64| {
            task[2].of(row) == 1 && (0..task[1].of(row)).contains(&(time - task[0].of(row)))
        };
        fn pair(module: Module, test: impl Fn(&[i64]) -> bool + Send + Sync + 'static) -> (Module, Test) {
            (module, Arc::new(test))
        }
        match kind {
            0 => pair(s[0].le(&s[1]), move |r| v[0].of(r) <= v[1].of(r)),
            1 => pair((&s[0] + 2 * &s[1]).gt(&s[2] - &s[3]), move |r| {
                v[0].of(r) + 2 * v[1].of(r) > v[2].of(r) - v[3].of(r)
            }),
            2 => pair(s[..n].iter().sum::<IntSum>().equals(&s[3]), move |r| {
                all(&v[..n], r).iter().sum::<i64>() == v[3].of(r)
            }),
            3 => {
                pair(int::max(&s[..n], &s[3]).unwrap(), move |r| all(&v[..n], r).into_iter().max() == Some(v[3].of(r)))
            }
            4 => pair(int::min(&s[..n], &s[3]).unwrap() + int::abs(&s[0], &s[1]).unwrap(), move |r| {
                all(&v[..n], r).into_iter().min() == Some(v[3].of(r)) || v[0].of(r).abs() == v[1].of(r)
            }),
            5 => pair(int::product(&s[0], &s[1], &s[2]).unwrap(), move |r| v[0].of(r) * v[1].of(r) == v[2].of(r)),
            6 => pair(int::division(&s[0] * 3, &s[1], &s[2]).unwrap(), move |r| {
                (3 * v[0].of(r)).checked_div(v[1].of(r)) == Some(v[2].of(r))
            }),
            7 => pair(int::remainder(&s[0] * 3, &s[1], &s[2]).unwrap(), move |r| {
                (3 * v[0].of(r)).checked_rem(v[1].of(r)) == Some(v[2].of(r))
            }),
            8 => {
                let is_constant = rng.bool();
                let array: Vec<View> =
                    (0..n).map(|_| if is_constant { View(0, 0, rng.i64(-1..3)) } else { self.view(rng) }).collect();
                pair(int::element(array.iter().map(|&view| self.sum(view)), &s[0], &s[1]).unwrap(), move |r| {
                    all(&array, r).get(v[0].of(r) as usize) == Some(&v[1].of(r))
                })
            }
            9 => {
                let rows: Vec<Row> = (0..rng.usize(..12)).map(|_| (0..n).map(|_| rng.i64(-1..3)).collect()).collect();
                pair(int::table(&s[..n], rows.clone()).unwrap(), move |r| rows.contains(&all(&v[..n], r)))
            }
            10 => {
                let moves = Vec::from_iter((0..9).map(|_| (rng.usize(..3), rng.i64(-1..3), rng.usize(..3))));
                pair(int::regular(&s[..n], 0, moves.clone(), [n % 2, 2]).unwrap(), move |r| {
                    let step = |states: Vec<usize>, value| {
                        moves.iter().filter(|m| states.contains(&m.0) && m.1 == value).map(|m| m.2).collect()
                    };
                    all(&v[..n], r).into_iter().fold(vec![0], step).iter().any(|state| [n % 2, 2].contains(state))
                })
            }
            11 => pair(int::all_different(&s[..=n]).unwrap(), move |r| {
                BTreeSet::from_iter(all(&v[..=n], r)).len() == n + 1
            }),
            12 => pair(int::inverse(&s[..2], &s[2..]).unwrap(), move |r| {
                matches!(all(&v, r)[..], [0, 1, 0, 1] | [1, 0, 1, 0])
            }),
            13 => {
                let next: Vec<View> = (0..=n)
                    .map(|place| View(place, 1, -self.ints[place].min() - rng.i64(..).rem_euclid(4) / 3))
                    .collect();
                pair(int::circuit(next.iter().map(|&view| self.sum(view))).unwrap(), move |r| {
                    let next = all(&next, r);
                    let trip = std::iter::successors(Some(0), |&at| next.get(at as usize).copied())
                        .take(n + 2)
                        .collect::<Vec<i64>>();
                    trip.get(n + 1) == Some(&0) && BTreeSet::from_iter(trip).len() == n + 1
                })
            }
            14 => {
                let (tasks, views) = self.tasks(rng);
                pair(int::no_overlap(tasks), move |r| {
                    (-12..16).all(|time| views.iter().filter(|task| runs(task, r, time)).count() < 2)
                })
            }
            15 => {
                let ((tasks, views), demands) =
                    (self.tasks(rng), Vec::from_iter((0..4).map(|_| self.nonnegative(rng))));
                let uses = tasks.into_iter().zip(demands.iter().map(|&demand| self.sum(demand)));
                pair(int::cumulative(uses, &s[0] + 2).unwrap(), move |r| {
                    let load = |time| {
                        views
                            .iter()
                            .zip(&demands)
                            .filter(|(task, _)| runs(task, r, time))
                            .map(|(_, d)| d.of(r))
                            .sum::<i64>()
                    };
                    (-12..16).all(|time| load(time) <= v[0].of(r) + 2)
                })
            }
            _ => self.users_module(rng, v),
        }
    }

    /// `x + y >= z`, with derived reasons: as a propagator or as a checker, with or without polarities.
    fn users_module(&self, rng: &mut Rng, v: Vec<View>) -> (Module, Test) {
        let [x, y, z] = [0, 1, 2].map(|at| Int::try_from(self.sum(v[at])).unwrap());
        let scope = if rng.bool() { Scope::positive([&x, &y]) | Scope::negative(&z) } else { Scope::new([&x, &y, &z]) };
        let module = match rng.bool() {
            true => {
                Module::checker("sum", scope, move |s| x.value(s).unwrap() + y.value(s).unwrap() >= z.value(s).unwrap())
            }
            false => Module::from_fn("sum", scope, move |cx| {
                cx.set(z.at_most(cx.max(&x) + cx.max(&y)))?;
                cx.set(x.at_least(cx.min(&z) - cx.max(&y)))
            }),
        };
        (module, Arc::new(move |r| v[0].of(r) + v[1].of(r) >= v[2].of(r)))
    }

    /// Linear constraints are the likeliest.
    pub fn any_constraint(&self, rng: &mut Rng) -> (Module, Test) {
        let kind = if rng.bool() { [0, 0, 1, 16][rng.usize(..4)] } else { rng.usize(..KINDS) };
        self.constraint(rng, kind)
    }

    /// With so many negated projections inside one another.
    pub fn expression(&self, rng: &mut Rng, depth: usize) -> (Module, Test) {
        let (module, test) = self.any_constraint(rng);
        let (other, other_test) = match depth.checked_sub(1) {
            None => self.any_constraint(rng),
            Some(depth) => {
                let ((inner, test), hidden) = (self.expression(rng, depth), rng.usize(..5));
                let without = move |row: &[i64]| [&row[..hidden], &row[hidden + 1..]].concat();
                let possible: BTreeSet<Row> =
                    self.rows().iter().filter(|row| test(row)).map(|row| without(row)).collect();
                (
                    -inner.hide(&self.ints[hidden]),
                    Arc::new(move |row: &[i64]| !possible.contains(&without(row))) as Test,
                )
            }
        };
        match rng.u8(..4) {
            0 => (module + other, Arc::new(move |row| test(row) || other_test(row))),
            1 => (-module * other, Arc::new(move |row| !test(row) && other_test(row))),
            _ => (module * other, Arc::new(move |row| test(row) && other_test(row))),
        }
    }
}
