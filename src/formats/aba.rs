//! Flat assumption-based frameworks, in the format of ICCMA.

use super::{ReadError, ReadErrorKind, Source, scanner::Scanner};

/// Each atom that a header declares takes memory, used or not: 2^25.
const MAX_ATOMS: u64 = 1 << 25;

/// Atoms, of which some are assumptions with contraries, and rules that derive the others. Atom `n` of the file is
/// `n - 1` here.
///
/// ```
/// use modsys::formats::{Aba, Source};
/// let aba = Aba::read(&Source::from_text("example", "p aba 3\na 1\nc 1 3\nr 2 1\n"))?;
/// assert_eq!((aba.atoms(), aba.assumptions()), (3, &[0][..]));
/// # Ok::<(), modsys::formats::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Aba {
    atoms: u32,
    assumptions: Vec<u32>,
    /// Each an assumption and a contrary of it. Sorted, without repetitions.
    pub(crate) contraries: Vec<[u32; 2]>,
    /// By rule.
    pub(crate) heads: Vec<u32>,
    /// Each a rule and an atom of its body. Sorted, without repetitions.
    pub(crate) bodies: Vec<[u32; 2]>,
}

impl Aba {
    /// Whether the text opens with the header `p aba`.
    pub fn is_in(source: &Source) -> bool {
        let mut scanner = Scanner::new(source);
        scanner.skip_filler(b'#');
        scanner.word() == Ok("p") && scanner.word() == Ok("aba")
    }

    /// Reads a framework. One that is not flat is refused.
    pub fn read(source: &Source) -> Result<Self, ReadError> {
        let mut scanner = Scanner::new(source);
        scanner.skip_filler(b'#');
        let start: usize = scanner.at;
        if scanner.word()? != "p" || scanner.word()? != "aba" {
            return Err(scanner.expected_at(start, "the header `p aba ATOMS`"));
        }
        let mut aba = Self { atoms: scanner.natural("a count of atoms", MAX_ATOMS)? as u32, ..Self::default() };
        // Where each contrary and each rule stands.
        let (mut contraries, mut rules): (Vec<usize>, Vec<usize>) = Default::default();
        loop {
            if scanner.skip_blanks() != Some(b'#') {
                scanner.expect_line_end()?;
            }
            if scanner.skip_filler(b'#').is_none() {
                break;
            }
            let start: usize = scanner.at;
            match scanner.word()? {
                "a" => aba.assumptions.push(aba.atom(&mut scanner)?),
                "c" => {
                    aba.contraries.push([aba.atom(&mut scanner)?, aba.atom(&mut scanner)?]);
                    contraries.push(start);
                }
                "r" => {
                    aba.heads.push(aba.atom(&mut scanner)?);
                    while !scanner.at_line_end() && scanner.peek() != Some(b'#') {
                        aba.bodies.push([rules.len() as u32, aba.atom(&mut scanner)?]);
                    }
                    rules.push(start);
                }
                _ => return Err(scanner.expected_at(start, "`a ATOM`, `c ASSUMPTION ATOM` or `r HEAD BODY`")),
            }
        }
        aba.assumptions.sort_unstable();
        aba.assumptions.dedup();
        aba.check(source, &contraries, &rules)?;
        for pairs in [&mut aba.contraries, &mut aba.bodies] {
            pairs.sort_unstable();
            pairs.dedup();
        }
        Ok(aba)
    }

    /// The number of atoms.
    pub fn atoms(&self) -> usize {
        self.atoms as usize
    }

    /// The assumptions, in ascending order.
    pub fn assumptions(&self) -> &[u32] {
        &self.assumptions
    }

    fn atom(&self, scanner: &mut Scanner<'_>) -> Result<u32, ReadError> {
        match scanner.natural("an atom's number", u64::MAX)? {
            number if (1..=self.atoms.into()).contains(&number) => Ok(number as u32 - 1),
            number => {
                Err(scanner.malformed(format!("atom {number} is not declared: the header has 1 to {}", self.atoms)))
            }
        }
    }

    fn check(&self, source: &Source, contraries: &[usize], rules: &[usize]) -> Result<(), ReadError> {
        let is_assumption = |atom: &u32| self.assumptions.binary_search(atom).is_ok();
        if let Some(([atom, _], &at)) =
            self.contraries.iter().zip(contraries).find(|([atom, _], _)| !is_assumption(atom))
        {
            return Err(source.error_at(at, format!("atom {} has a contrary, but is no assumption", atom + 1)));
        }
        self.heads.iter().zip(rules).find(|(head, _)| is_assumption(head)).map_or(Ok(()), |(head, &at)| {
            let cause = format!("this rule derives the assumption {}: only flat frameworks are supported", head + 1);
            Err(ReadError::new(ReadErrorKind::Unsupported, source.name(), Some(source.line_at(at)), cause))
        })
    }
}
