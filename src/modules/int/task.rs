//! A task of a schedule.

use super::constraint::{Values, view};
use crate::{Error, Int, IntSum, Literal, Lowering, Wire};

/// Something that runs from its start for its duration, unless it is absent. One that takes no time uses nothing.
///
/// ```
/// use modsys::{Int, Objective, Vocabulary, modules::int::{self, Task}};
/// let mut voc = Vocabulary::new();
/// let (wash, bake) = (Int::new(&mut voc, "wash", 0..=1 << 40)?, Int::new(&mut voc, "bake", 0..=1 << 40)?);
/// let (wash, bake) = (Task::new(wash, 30)?, Task::new(bake, 45)?);
/// let one_socket = int::no_overlap([&wash, &bake]);
/// let best = one_socket.optimize(&Objective::least(wash.end() + bake.end()))?.expect("there is time");
/// assert_eq!(best.value(), [30 + 75]);
/// # Ok::<(), modsys::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Task {
    pub(super) start: Int,
    pub(super) duration: Int,
    pub(super) present: Literal,
}

impl Task {
    /// A task that must run. Fails if the duration can be negative.
    pub fn new(start: impl Into<IntSum>, duration: impl Into<IntSum>) -> Result<Self, Error> {
        let (start, duration): (Int, Int) = (view(start)?, view(duration)?);
        if duration.min() < 0 {
            return Err(Error::negative(
                format_args!("the duration of the task that starts at `{start}`"),
                duration.min(),
            ));
        }
        Ok(Self { start, duration, present: Literal::TRUE })
    }

    /// The same task, which runs only if the literal is true.
    #[must_use]
    pub fn optional(self, present: impl Into<Literal>) -> Self {
        Self { present: present.into(), ..self }
    }

    /// The first moment at which it runs.
    pub fn start(&self) -> &Int {
        &self.start
    }

    /// How long it runs.
    pub fn duration(&self) -> &Int {
        &self.duration
    }

    /// The first moment after it.
    pub fn end(&self) -> IntSum {
        &self.start + &self.duration
    }

    pub(super) fn ints(&self) -> [Int; 3] {
        [self.start.clone(), self.duration.clone(), self.present.into()]
    }

    /// The moments at which it runs.
    pub(super) fn span(&self, value: Values<'_>) -> std::ops::Range<i128> {
        let [start, duration, present]: [i128; 3] = self.ints().map(|int| value(&int).into());
        start..start + duration * present
    }

    /// The wires that say that it runs at all.
    pub(super) fn runs(&self, to: &Lowering) -> Result<[Wire; 2], Error> {
        Ok([to.wire(self.present)?, to.wire(self.duration.at_least(1))?])
    }
}

impl From<&Self> for Task {
    fn from(task: &Self) -> Self {
        task.clone()
    }
}
