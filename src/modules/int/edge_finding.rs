//! Edge finding: a task that does not fit into the window of some others comes after all of them.
//!
//! It runs on the tasks that are present, with their least durations, once forwards and once backwards in time.

use std::sync::Arc;

use super::{Task, constraint::negated};
use crate::{Conflict, Context, Incremental, Int, Literal, Priority, Propagator, Scope, Undo, Wake};

/// A consequence of no-overlap, which runs beside the orders of the pairs.
#[derive(Clone)]
pub(super) struct EdgeFinding {
    /// Each with its negated start.
    tasks: Arc<[(Task, Int)]>,
    /// Scratch space.
    spans: Vec<Span>,
    ends: Vec<i128>,
    completions: Vec<(i128, usize)>,
}

/// A task in one direction of time: its earliest start, its length and its latest end.
#[derive(Clone, Copy)]
struct Span {
    task: usize,
    start: i128,
    length: i128,
    end: i128,
}

impl EdgeFinding {
    pub fn new(tasks: &[Task]) -> Self {
        let tasks = tasks.iter().map(|task| (task.clone(), negated(&task.start))).collect();
        Self { tasks, spans: Vec::new(), ends: Vec::new(), completions: Vec::new() }
    }

    fn starts_from(&self, span: Span, time: i128, is_backwards: bool) -> Literal {
        let (task, negated): &(Task, Int) = &self.tasks[span.task];
        if is_backwards { negated.at_least(time + span.length) } else { task.start.at_least(time) }
    }

    /// That it runs for so long, from `time` on.
    fn runs_from(&self, span: Span, time: i128, is_backwards: bool) -> [Literal; 3] {
        let task: &Task = &self.tasks[span.task].0;
        [self.starts_from(span, time, is_backwards), task.duration.at_least(span.length), task.present]
    }

    /// That the spans from a position on, as far as they end by `end`, lie in the window from `start`. Those from a
    /// later position on start later.
    fn window(
        &self,
        (first, start): (usize, i128),
        later: Option<(usize, i128)>,
        end: i128,
        is_backwards: bool,
    ) -> Vec<Literal> {
        let mut reason: Vec<Literal> = Vec::new();
        for (position, &span) in self.spans.iter().enumerate().skip(first).filter(|(_, span)| span.end <= end) {
            let start: i128 = later.filter(|later| position >= later.0).map_or(start, |later| later.1);
            reason.extend(self.runs_from(span, start, is_backwards));
            reason.push(!self.starts_from(span, end - span.length + 1, is_backwards));
        }
        reason
    }

    fn sweep(&mut self, is_backwards: bool, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.spans.sort_unstable_by_key(|span| span.start);
        self.ends.clear();
        self.ends.extend(self.spans.iter().map(|span| span.end));
        self.ends.sort_unstable();
        self.ends.dedup();
        self.completions.resize(self.spans.len(), (0, 0));
        for index in 0..self.ends.len() {
            // Of the spans that end by then, from each position on: when they can all be done, and from where.
            let (end, mut work, mut done): (i128, i128, (i128, usize)) = (self.ends[index], 0, (i128::MIN, 0));
            let mut longest: i128 = 0;
            for (position, span) in self.spans.iter().enumerate().rev() {
                if span.end <= end {
                    work += span.length;
                    done = done.max((span.start + work, position));
                    if done.0 > end {
                        return Err(cx.fail_because(self.window((position, end + 1 - work), None, end, is_backwards)));
                    }
                } else {
                    longest = longest.max(span.length);
                }
                self.completions[position] = done;
            }
            if done.0 + longest <= end && self.spans.iter().all(|span| span.end <= end || span.start >= done.0) {
                continue;
            }
            let mut fullest: (i128, usize, i128) = (i128::MIN, 0, 0);
            for (position, &span) in self.spans.iter().enumerate() {
                fullest = if span.end <= end { fullest.max((span.start + work, position, work)) } else { fullest };
                let (_, first, inside) = if fullest.0 + span.length > end { fullest } else { (0, position, work) };
                let (time, from): (i128, usize) = self.completions[first];
                if span.end <= end {
                    work -= span.length;
                } else if time > span.start && self.spans[first].start + inside + span.length > end {
                    let start: i128 = end + 1 - inside - span.length;
                    let later: Option<(usize, i128)> = Some((from, self.spans[from].start));
                    let derived: Literal = self.starts_from(span, time, is_backwards);
                    if !cx.is_true(derived) {
                        let window: Vec<Literal> = self.window((first, start), later, end, is_backwards);
                        cx.set_because(derived, window.into_iter().chain(self.runs_from(span, start, is_backwards)))?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl Propagator for EdgeFinding {
    fn scope(&self) -> Scope {
        Scope::new(Vec::from_iter(self.tasks.iter().flat_map(|(task, _)| task.ints())))
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.clone().update(&[], cx)
    }

    fn wake(&self) -> Wake {
        Wake::always().priority(Priority::Low)
    }

    fn incremental(&self) -> Option<Box<dyn Incremental>> {
        Some(Box::new(self.clone()))
    }
}

impl Incremental for EdgeFinding {
    fn update(&mut self, _: &[Literal], cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.spans.clear();
        for (index, (task, _)) in self.tasks.iter().enumerate().filter(|(_, (task, _))| cx.is_true(task.present)) {
            let [start, latest, length]: [i128; 3] =
                [cx.min(&task.start), cx.max(&task.start), cx.min(&task.duration)].map(i128::from);
            self.spans.extend((length > 0).then_some(Span { task: index, start, length, end: latest + length }));
        }
        self.sweep(false, cx)?;
        self.spans.iter_mut().for_each(|span| (span.start, span.end) = (-span.end, -span.start));
        self.sweep(true, cx)
    }

    fn trailed(&mut self, _: &mut Undo) {}
}
