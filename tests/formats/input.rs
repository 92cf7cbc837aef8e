//! Encodings, compression, and input that is damaged at random.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use modsys::{
    Vocabulary,
    formats::{Framework, Game, Loader, Problem, ReadErrorKind, Source},
    logics::program::Program,
};

const TEXT: &str = "p cnf 1 1\n1 0\n";
/// `TEXT`, packed by xz.
const XZ: &[u8] = b"\xfd\x37\x7a\x58\x5a\x00\x00\x04\xe6\xd6\xb4\x46\x02\x00\x21\x01\x0c\x00\x00\x00\x8f\x98\
    \x41\x9c\x01\x00\x0d\x70\x20\x63\x6e\x66\x20\x31\x20\x31\x0a\x31\x20\x30\x0a\x00\x00\x00\
    \xf3\x0d\xb7\x72\x11\xea\xd6\x60\x00\x01\x26\x0e\x08\x1b\xe0\x04\x1f\xb6\xf3\x7d\x01\x00\
    \x00\x00\x00\x04\x59\x5a";

#[cfg(feature = "bzip2-zstd")]
#[test]
fn bzip2_and_zstd_are_unpacked_whole_or_not_at_all() {
    let bzip2: &[u8] =
        b"\x42\x5a\x68\x39\x31\x41\x59\x26\x53\x59\xc7\x69\x06\x2c\x00\x00\x06\xd9\x80\x00\x10\x40\x00\x60\
        \x00\x09\x01\x40\x00\x20\x00\x31\x0c\x08\x1a\x69\x89\xa2\x44\x4b\x04\x22\xd5\xe2\xee\x48\xa7\x0a\
        \x12\x18\xed\x20\xc5\x80";
    let zstd: &[u8] =
        b"\x28\xb5\x2f\xfd\x24\x0e\x71\x00\x00\x70\x20\x63\x6e\x66\x20\x31\x20\x31\x0a\x31\x20\x30\x0a\x58\
        \xd2\xc5\x46";
    for packed in [bzip2, zstd] {
        assert_eq!(load(&[packed, packed].concat()).text(), TEXT.repeat(2));
        for len in 10..packed.len() {
            assert_eq!(Loader::new().read("test", &packed[..len]).unwrap_err().kind(), ReadErrorKind::Io, "{len}");
        }
        let mut damaged = packed.to_vec();
        damaged[12] ^= 1;
        assert!(Loader::new().read("test", &damaged[..]).is_err());
    }
}

fn load(bytes: &[u8]) -> Source {
    Loader::new().read("test", bytes).unwrap()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn every_way_of_saving_gives_the_same_text() {
    for mark in ["", "\u{feff}"] {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = format!("{mark}c \u{e9}\u{1f600}\n{TEXT}").replace('\n', line_end);
            let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
            for bytes in [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), text.clone().into_bytes()] {
                assert_eq!(load(&bytes).text(), format!("c \u{e9}\u{1f600}\n{TEXT}"));
                assert_eq!(load(&gzip(&bytes)), load(&bytes));
            }
        }
    }
}

#[test]
fn joined_archives_are_read_whole_and_cut_ones_are_refused() {
    for packed in [XZ, &gzip(TEXT.as_bytes())] {
        assert_eq!(load(&packed.repeat(2)).text(), TEXT.repeat(2));
        for length in 6..packed.len() {
            assert!(Loader::new().read("test", &packed[..length]).is_err(), "{length} of {packed:?}");
        }
    }
}

#[test]
fn the_size_limit_counts_unpacked_bytes() {
    let packed = gzip(&[b' '; 300_000]);
    let read = |limit| Loader::new().size_limit(limit).read("test", &packed[..]);
    assert_eq!(read(300_000).unwrap().text().len(), 300_000);
    assert_eq!(read(299_999).unwrap_err().kind(), ReadErrorKind::TooLarge);
}

#[test]
fn legacy_bytes_pass_in_comments_but_not_in_names() {
    assert!(Framework::read(&load(b"% caf\xe9\narg(a).")).is_ok());
    assert!(Problem::read(&load(b"c caf\xe9\np cnf 0 0")).is_ok());
    for error in [
        Framework::read(&load(b"arg(a).\narg(\xe9).")).unwrap_err(),
        Framework::read(&load(b"a\n\xe9\n#")).unwrap_err(),
        Problem::read(&load(b"exists(x)\noutput(x\xe9)")).unwrap_err(),
        Problem::read(&load(b"asp 1 0 0\n4 1 \xe9 0\n0")).unwrap_err(),
    ] {
        assert_eq!((error.line(), error.cause().contains("not UTF-8")), (Some(2), true), "{error}");
    }
}

#[test]
fn damaged_input_is_read_or_refused_without_a_panic() {
    let samples: [&[u8]; 8] = [
        b"c x\np cnf 3 2\na 1 0\ne 2 0\n1 -2 0\n2 3 0\n%\n0\n",
        b"#QCIR-G14\nfree(z)\nforall(x)\noutput(-g)\ng = exists(y; h)\nh = ite(x, -y, k)\nk = xor(z, y)\n",
        b"* #variable= 2 #constraint= 1\nmin: -1 x1 ;\n+99999999999999999999 ~x1 2 x2 >= 1 ;\n",
        b"asp 1 0 0\n1 1 1 1 1 2 1 -2 3\n2 0 1 1 -1\n4 4 a \xc3\xa9 1 1\n5 2 0\n7 0 1 1 0 0\n8 0 1 1 1\n0\n",
        b"arg(a).\narg(\"b\\\"\").\natt(a,a). % x\n",
        b"a\nb\n#\na b\n",
        b"p af 2\n# x\n1 2\n",
        XZ,
    ];
    let (mut rng, mut read, mut refused) = (fastrand::Rng::with_seed(1), 0, 0);
    for sample in samples.iter().cycle().take(40_000) {
        let mut bytes = sample.to_vec();
        for _ in 0..rng.usize(1..4) {
            let (at, copied) = (rng.usize(..bytes.len()), sample[rng.usize(..sample.len())]);
            match rng.u8(..5) {
                0 => bytes[at] = rng.u8(..),
                1 => bytes[at] = copied,
                2 => bytes.insert(at, copied),
                3 => drop(bytes.splice(at..at, "\u{e9}".bytes())),
                _ => drop(bytes.remove(at)),
            }
        }
        let Ok(source) = Loader::new().read("test", &bytes[..]) else { continue };
        let problem = Problem::read(&source).map(|problem| match problem {
            Problem::Cnf(cnf) => Game::from(&cnf).moves().len(),
            Problem::Qcir(circuit) => Game::try_from(&circuit).unwrap().moves().len(),
            Problem::Opb(opb) => opb.to_module(&mut Vocabulary::new()).unwrap().0.scope().len(),
            Problem::Aspif(program) => Program::from_aspif(&program, &Vocabulary::new()).unwrap().atoms().len(),
            _ => 0,
        });
        for outcome in [problem, Framework::read(&source).map(|framework| framework.attacks().count())] {
            match outcome {
                Ok(_) => read += 1,
                Err(error) => {
                    assert!(error.line() <= Some(source.text().lines().count().max(1)), "{error}");
                    refused += 1;
                }
            }
        }
    }
    assert!(read > 1000 && refused > 1000);
}

#[test]
fn joined_files_lose_all_their_byte_order_marks() {
    assert_eq!(load("\u{feff}a\r\n\u{feff}b\n\u{feff}c\n\u{feff}".as_bytes()).text(), "a\nb\nc\n");
}

#[test]
fn a_name_in_a_circuit_may_have_combining_marks_but_no_typographic_signs() {
    let read = |name: &str| Problem::read(&load(format!("output({name})").as_bytes())).is_ok();
    assert_eq!(["e\u{301}", "नमस्ते", "\u{2212}x", "\u{a0}x"].map(read), [true, true, false, false]);
}

#[test]
fn a_refused_archive_names_its_format_or_the_limit() {
    // The block header asks for a dictionary of 1 GiB, and ends with its checksum.
    let (mut greedy, mut checksum) = (XZ.to_vec(), flate2::Crc::new());
    greedy[16] = 36;
    checksum.update(&greedy[12..20]);
    greedy[20..24].copy_from_slice(&checksum.sum().to_le_bytes());
    let tar = [&[0; 257][..], b"ustar"].concat();
    for (bytes, kind, words) in [
        (greedy, ReadErrorKind::TooLarge, "the limit of 260 MiB"),
        (XZ[..30].to_vec(), ReadErrorKind::Io, "the xz data end early"),
        (gzip(&tar), ReadErrorKind::Unsupported, "tar archives"),
        (gzip(XZ), ReadErrorKind::Unsupported, "packed twice"),
        (b"\x5d\0\0\x80\0".to_vec(), ReadErrorKind::Unsupported, "lzma"),
    ] {
        let error = Loader::new().read("test", &bytes[..]).unwrap_err();
        assert!(error.kind() == kind && error.cause().contains(words), "{error}");
    }
}
