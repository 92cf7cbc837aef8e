//! The readers of apx, tgf and `p af`.

use super::FrameworkFormat;
use crate::formats::{
    ReadError, Source,
    names::Names,
    scanner::{Scanner, is_space, quote},
};

/// Each argument that a header declares takes memory, used or not: 2^25.
const MAX_ARGUMENTS: u64 = 1 << 25;

/// The names, the number of arguments and the attacks.
type Parts = (Names, usize, Vec<(u32, u32)>);

/// `None` unless the text opens like apx or `p af`: tgf has no mark.
pub(super) fn detect(source: &Source) -> Option<FrameworkFormat> {
    let mut scanner = Scanner::new(source);
    if skip_apx_filler(&mut scanner).is_none()
        || (scanner.eat("arg") || scanner.eat("att")) && skip_apx_filler(&mut scanner) == Some(b'(')
    {
        return Some(FrameworkFormat::Apx);
    }
    scanner.at = 0;
    scanner.skip_filler(b'#');
    (scanner.word() == Ok("p") && scanner.word() == Ok("af")).then_some(FrameworkFormat::Numbered)
}

pub(super) fn numbered(source: &Source) -> Result<Parts, ReadError> {
    let mut scanner = Scanner::new(source);
    scanner.skip_filler(b'#');
    let start = scanner.at;
    if scanner.word()? != "p" || scanner.word()? != "af" {
        return Err(scanner.expected_at(start, "the header `p af ARGUMENTS`"));
    }
    let count = scanner.natural("a count of arguments", MAX_ARGUMENTS)?;
    let argument = |scanner: &mut Scanner<'_>| match scanner.natural("an argument's number", u64::MAX)? {
        number if (1..=count).contains(&number) => Ok(number as u32 - 1),
        number => Err(scanner.malformed(format!("argument {number} is not declared: the header has 1 to {count}"))),
    };
    let mut attacks = Vec::new();
    loop {
        if scanner.skip_blanks() != Some(b'#') {
            scanner.expect_line_end()?;
        }
        if scanner.skip_filler(b'#').is_none() {
            return Ok((Names::default(), count as usize, attacks));
        }
        attacks.push((argument(&mut scanner)?, argument(&mut scanner)?));
    }
}

/// Whatever follows a name or a pair on its line is a label, as the Trivial Graph Format has it.
pub(super) fn tgf(source: &Source) -> Result<Parts, ReadError> {
    let (mut scanner, mut names, mut attacks) = (Scanner::new(source), Names::default(), Vec::new());
    loop {
        scanner.take_while(is_space);
        match scanner.word()? {
            "" => return Err(scanner.malformed("expected apx, `p af`, or tgf with a line `#` after its arguments")),
            "#" => break,
            name => names.intern(name),
        };
        scanner.skip_line();
    }
    loop {
        scanner.skip_line();
        scanner.take_while(is_space);
        if scanner.peek().is_none() {
            let count = names.len();
            return Ok((names, count, attacks));
        }
        let mut argument = || match scanner.word()? {
            "" => Err(scanner.expected("the argument that is attacked")),
            name => names.find(name).ok_or_else(|| undeclared(source, scanner.at, name)),
        };
        attacks.push((argument()?, argument()?));
    }
}

pub(super) fn apx(source: &Source) -> Result<Parts, ReadError> {
    let (mut scanner, mut names, mut attacks) = (Scanner::new(source), Names::default(), Vec::new());
    // Attacks that come before one of their arguments.
    let mut early = Vec::new();
    while skip_apx_filler(&mut scanner).is_some() {
        let start = scanner.at;
        match scanner.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
            b"arg" => {
                names.intern(apx_name(&mut scanner, "(")?);
            }
            b"att" => {
                let (from, target) = (apx_name(&mut scanner, "(")?, apx_name(&mut scanner, ",")?);
                match names.find(from).zip(names.find(target)) {
                    Some(attack) => attacks.push(attack),
                    None => early.push((start, from, target)),
                }
            }
            _ => return Err(scanner.expected_at(start, "`arg(NAME).` or `att(NAME,NAME).`")),
        }
        skip_apx_filler(&mut scanner);
        scanner.expect(")")?;
        scanner.skip_blanks();
        scanner.expect(".")?;
    }
    for (start, from, target) in early {
        let find = |name| names.find(name).ok_or_else(|| undeclared(source, start, name));
        attacks.push((find(from)?, find(target)?));
    }
    let count = names.len();
    Ok((names, count, attacks))
}

/// As [`Scanner::skip_filler`], but a fact may follow a comment `%* ... *%` on its line, as in clingo.
fn skip_apx_filler(scanner: &mut Scanner<'_>) -> Option<u8> {
    loop {
        scanner.take_while(is_space);
        if scanner.peek() != Some(b'%') {
            return scanner.peek();
        }
        let comment: &[u8] = scanner.take_while(|byte| byte != b'\n');
        if let Some(block) = comment.strip_prefix(b"%*")
            && let Some(end) = memchr::memmem::find(block, b"*%")
            && let [b'a', b'r', b'g', b'(', ..] | [b'a', b't', b't', b'(', ..] = block[end + 2..].trim_ascii_start()
        {
            scanner.at -= block.len() - end - 2;
        }
    }
}

/// The name after `opener`. It ends at a comma or bracket outside its own quotes and brackets, or with its line.
fn apx_name<'a>(scanner: &mut Scanner<'a>, opener: &str) -> Result<&'a str, ReadError> {
    skip_apx_filler(scanner);
    scanner.expect(opener)?;
    skip_apx_filler(scanner);
    let (start, mut depth, mut quoted) = (scanner.at, 0usize, false);
    while let Some(byte) = scanner.peek() {
        match byte {
            b'\n' => break,
            b'"' => quoted = !quoted,
            b'\\' if quoted && matches!(scanner.rest().get(1), Some(b'"' | b'\\')) => scanner.at += 1,
            _ if quoted => {}
            b',' | b')' if depth == 0 => break,
            b'%' => break,
            b';' => return Err(scanner.unsupported("pools (`a;b`) in apx")),
            b'.' if scanner.rest().starts_with(b"..") => return Err(scanner.unsupported("intervals (`1..3`) in apx")),
            b'(' => depth += 1,
            b')' => depth -= 1,
            _ => {}
        }
        scanner.at += 1;
    }
    match scanner.source.verbatim(start..scanner.at)?.trim_ascii_end() {
        "" => Err(scanner.expected("an argument's name")),
        name if quoted || depth > 0 => {
            Err(scanner.malformed(format!("{} lacks a closing quote or bracket", quote(name))))
        }
        name => Ok(name),
    }
}

fn undeclared(source: &Source, offset: usize, name: &str) -> ReadError {
    source.error_at(offset, format!("an attack names the undeclared argument {}", quote(name)))
}
