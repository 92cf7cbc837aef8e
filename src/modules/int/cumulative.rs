//! Tasks that share a resource, propagated by time-tabling: on the moments at which a task runs wherever it starts.

use std::sync::Arc;

use super::{
    Task,
    constraint::{Constraint, Values, all, nonnegative_if, require_nonnegative, view},
    no_overlap::{pairs, require_apart},
};
use crate::{
    Conflict, Context, Error, Int, IntSum, Literal, Lowering, Module, Number, Priority, Propagator, Scope, Sense, Wake,
    Wire,
};

/// Up to so many tasks, each two that never fit side by side also get an order.
const MAX_ORDERED: usize = 100;

/// The module in which, at every moment, the demands of the tasks that run add up to at most the capacity.
///
/// Fails if a demand can be negative.
pub fn cumulative(
    tasks: impl IntoIterator<Item = (impl Into<Task>, impl Into<IntSum>)>,
    capacity: impl Into<IntSum>,
) -> Result<Module, Error> {
    let checked = |(task, demand): (Task, Int)| match demand.min() < 0 {
        true => {
            Err(Error::negative(format_args!("the demand of the task that starts at `{}`", task.start), demand.min()))
        }
        false => Ok((task, demand)),
    };
    let tasks =
        tasks.into_iter().map(|(task, demand)| checked((task.into(), view(demand)?))).collect::<Result<_, _>>()?;
    Ok(Cumulative { tasks, capacity: view(capacity)? }.into_module())
}

#[derive(Clone)]
struct Cumulative {
    tasks: Arc<[(Task, Int)]>,
    capacity: Int,
}

impl Constraint for Cumulative {
    const NAME: &str = "cumulative";

    fn ints(&self) -> Vec<Int> {
        let of_tasks = self.tasks.iter().flat_map(|(task, demand)| task.ints().into_iter().chain([demand.clone()]));
        of_tasks.chain([self.capacity.clone()]).collect()
    }

    fn holds(&self, value: Values<'_>) -> bool {
        let uses =
            Vec::from_iter(self.tasks.iter().map(|(task, demand)| (task.span(value), i128::from(value(demand)))));
        let load =
            |time: i128| uses.iter().filter(|(span, _)| span.contains(&time)).map(|(_, demand)| demand).sum::<i128>();
        uses.iter().map(|(span, _)| load(span.start)).fold(0, i128::max) <= value(&self.capacity).into()
    }

    fn require(&self, to: &mut Lowering, guard: Wire) -> Result<(), Error> {
        to.clause(guard, [to.wire(self.capacity.at_least(0))?])?;
        for (task, demand) in self.tasks.iter().filter(|(_, demand)| demand.max() > self.capacity.min()) {
            let [is_present, takes_time]: [Wire; 2] = task.runs(to)?;
            let runs: Wire = all(to, &[guard, is_present, takes_time])?;
            require_nonnegative(to, runs, &(&self.capacity - demand))?;
        }
        for ((first, a), (second, b)) in pairs(&self.tasks).filter(|_| self.tasks.len() <= MAX_ORDERED) {
            if a.min().saturating_add(b.min()) > self.capacity.max() {
                require_apart(to, guard, first, second)?;
            }
        }
        to.watch(Box::new(self.clone()), guard, Sense::Holds)
    }

    /// If the resource is ever overloaded, it is at the start of some task.
    fn forbid(&self, to: &mut Lowering, guard: Wire, plain: &dyn Propagator) -> Result<(), Error> {
        if self.tasks.iter().any(|(_, demand)| demand.size() > 1) {
            return to.watch(plain.boxed(), guard, Sense::Fails);
        }
        let mut overloads: Vec<Wire> = vec![to.wire(self.capacity.at_most(-1))?];
        let (capacity, constant): (Vec<(Number, Literal)>, Number) = (-&self.capacity).normal_form();
        for (moment, _) in self.tasks.iter() {
            let mut terms: Vec<(Number, Wire)> = capacity
                .iter()
                .map(|(weight, literal)| Ok((weight.clone(), to.wire(literal)?)))
                .collect::<Result<_, Error>>()?;
            for (task, demand) in self.tasks.iter() {
                let has_started: Wire = nonnegative_if(to, &(&moment.start - &task.start))?;
                let goes_on: Wire = nonnegative_if(to, &(task.end() - &moment.start - 1))?;
                terms.push((demand.min().into(), all(to, &[has_started, goes_on, to.wire(task.present)?])?));
            }
            overloads.push(to.fresh());
            to.at_least(overloads[overloads.len() - 1], terms, Number::from(1) - constant.clone())?;
        }
        to.clause(guard, overloads)
    }
}

/// What is known of a task that takes time and has a demand.
#[derive(Clone, Copy)]
struct Use {
    task: usize,
    earliest: i128,
    latest: i128,
    length: i128,
    demand: i128,
    is_present: bool,
}

impl Use {
    fn covers(&self, from: i128, until: i128) -> bool {
        self.is_present && self.latest <= from && until <= self.earliest + self.length
    }
}

/// A stretch of time in which the same tasks are sure to run, and their demand.
type Segment = (i128, i128, i128);

struct Timetable<'a> {
    module: &'a Cumulative,
    uses: Vec<Use>,
    segments: Vec<Segment>,
    capacity: i128,
}

impl Timetable<'_> {
    fn size(&self, own: &Use) -> [Literal; 2] {
        let (task, demand): &(Task, Int) = &self.module.tasks[own.task];
        [task.duration.at_least(own.length), demand.at_least(own.demand)]
    }

    /// That tasks other than one take more than `room` all through a stretch of time.
    fn crowd(&self, (from, until): (i128, i128), mut room: i128, without: Option<usize>) -> Vec<Literal> {
        let mut reason: Vec<Literal> = Vec::new();
        for other in self.uses.iter().filter(|other| other.covers(from, until) && Some(other.task) != without) {
            if room < 0 {
                break;
            }
            let task: &Task = &self.module.tasks[other.task].0;
            reason.extend([task.start.at_most(from), task.start.at_least(until - other.length), task.present]);
            reason.extend(self.size(other));
            room -= other.demand;
        }
        reason
    }

    /// Derives a literal from one of the task's own, and from there being no room for it in a stretch of time.
    fn exclude(
        &self,
        own: &Use,
        time: (i128, i128),
        [derived, known, also]: [Literal; 3],
        cx: &mut Context<'_>,
    ) -> Result<(), Conflict> {
        let others: Vec<Literal> = self.crowd(time, self.capacity - own.demand, Some(own.task));
        let fixed: [Literal; 3] = [known, also, self.module.capacity.at_most(self.capacity)];
        cx.set_because(derived, others.into_iter().chain(self.size(own)).chain(fixed))
    }

    fn push(&self, own: &Use, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let Task { start, present, .. } = &self.module.tasks[own.task].0;
        let full = self
            .segments
            .iter()
            .filter(|&&(from, until, load)| load + own.demand > self.capacity && !own.covers(from, until));
        let (mut earliest, mut latest): (i128, i128) = (own.earliest, own.latest);
        if !own.is_present {
            let mut sure = full.filter(|segment| segment.0.max(latest) < segment.1.min(earliest + own.length));
            let Some(time) = sure.next().map(|segment| segment.0.max(latest)) else { return Ok(()) };
            return self.exclude(
                own,
                (time, time + 1),
                [!*present, start.at_most(time), start.at_least(time + 1 - own.length)],
                cx,
            );
        }
        for &(from, until, _) in full.clone() {
            if from < earliest + own.length && earliest < until {
                let time: i128 = (earliest + own.length).min(until) - 1;
                self.exclude(
                    own,
                    (time, until),
                    [start.at_least(until), start.at_least(time + 1 - own.length), *present],
                    cx,
                )?;
                earliest = until;
            }
        }
        for &(from, until, _) in full.rev() {
            if from < latest + own.length && latest < until {
                let time: i128 = latest.max(from);
                self.exclude(
                    own,
                    (from, time + 1),
                    [start.at_most(from - own.length), start.at_most(time), *present],
                    cx,
                )?;
                latest = from - own.length;
            }
        }
        Ok(())
    }
}

impl Propagator for Cumulative {
    fn scope(&self) -> Scope {
        Scope::new(self.ints())
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let read = |(index, (task, demand)): (usize, &(Task, Int))| {
            let [earliest, latest, length, demand] =
                [cx.min(&task.start), cx.max(&task.start), cx.min(&task.duration), cx.min(demand)].map(i128::from);
            let own = Use { task: index, earliest, latest, length, demand, is_present: cx.is_true(task.present) };
            (length > 0 && demand > 0 && !cx.is_false(task.present)).then_some(own)
        };
        let mut uses: Vec<Use> = self.tasks.iter().enumerate().filter_map(read).collect();
        // Reasons then take few tasks.
        uses.sort_by_key(|own| -own.demand);
        let sure = uses.iter().filter(|own| own.covers(own.latest, own.latest + 1));
        let mut events: Vec<(i128, i128)> =
            sure.flat_map(|own| [(own.latest, own.demand), (own.earliest + own.length, -own.demand)]).collect();
        events.sort_unstable();
        let loads = events.windows(2).scan(0, |load, pair| {
            *load += pair[0].1;
            Some((pair[0].0, pair[1].0, *load))
        });
        let segments: Vec<Segment> = loads.filter(|&(from, until, load)| from < until && load > 0).collect();
        let Some(&(from, until, peak)) = segments.iter().max_by_key(|segment| segment.2) else { return Ok(()) };
        let mut table = Timetable { module: self, uses, segments, capacity: cx.max(&self.capacity).into() };
        let (needed, time): (i128, i128) = (peak.min(table.capacity + 1), from + (until - from - 1) / 2);
        if !cx.is_true(self.capacity.at_least(needed)) {
            cx.set_because(self.capacity.at_least(needed), table.crowd((time, time + 1), needed - 1, None))?;
        }
        let most: i128 = table.uses[0].demand;
        table.segments.retain(|segment| segment.2 + most > table.capacity);
        let mut open = table
            .uses
            .iter()
            .filter(|own| peak + own.demand > table.capacity && (own.earliest < own.latest || !own.is_present));
        open.try_for_each(|own| table.push(own, cx))
    }

    fn wake(&self) -> Wake {
        Wake::always().priority(Priority::High)
    }
}
