//! Why a request for packages cannot be met, and what to give up. Dependencies are clauses, and the disk is a sum.

use modsys::{
    Atom, ConflictDriven, Error, Factors, Vocabulary,
    modules::{Clauses, Linear},
};

/// A package, its version and its megabytes.
const RELEASES: [(&str, i64, i64); 9] = [
    ("editor", 1, 40),
    ("editor", 2, 60),
    ("browser", 5, 90),
    ("player", 3, 30),
    ("toolkit", 3, 50),
    ("toolkit", 4, 120),
    ("tls", 1, 5),
    ("tls", 3, 8),
    ("fonts", 1, 20),
];
/// A release, and the package that it needs in one of these versions.
const NEEDS: [((&str, i64), &str, &[i64]); 6] = [
    (("editor", 1), "tls", &[1]),
    (("editor", 2), "toolkit", &[4]),
    (("browser", 5), "tls", &[3]),
    (("browser", 5), "toolkit", &[3, 4]),
    (("player", 3), "toolkit", &[3, 4]),
    (("toolkit", 3), "fonts", &[1]),
];

fn main() -> Result<(), Error> {
    let installed = Vocabulary::new().relation("installed", RELEASES.map(|(name, version, _)| (name, version)))?;
    let releases_of = |package: &str| -> Vec<Atom> {
        RELEASES.iter().zip(installed.atoms()).filter(|(release, _)| release.0 == package).map(|(_, a)| a).collect()
    };

    // The order is that of importance: the facts first, and then the wishes.
    let mut request = Factors::new();
    for package in ["editor", "toolkit", "tls"] {
        let name = format!("only one version of {package} can be installed");
        request.add(name, Clauses::new().add_at_most_one(releases_of(package)));
    }
    for (release @ (name, version), needed, versions) in NEEDS {
        let any: Vec<Atom> = versions.iter().map(|&v| installed.at((needed, v))).collect::<Result<_, Error>>()?;
        let name = format!("{name} {version} needs {needed} in {versions:?}");
        request.add(name, Clauses::new().add_implication([installed.at(release)?], any));
    }
    let sizes = RELEASES.iter().map(|release| release.2).zip(installed.atoms());
    request.add("the disk holds 250 MB", Linear::at_most(sizes, 250));
    for package in ["browser", "editor", "player"] {
        request.add(format!("you asked for {package}"), Clauses::new().add(releases_of(package)));
    }

    let solver = ConflictDriven::new();
    let core = request.minimal_core(&solver)?.expect("the request cannot be met");
    println!("These cannot all hold:\n{core}\n");
    let (dropped, model) = request.minimal_correction(&solver)?.expect("nothing is required");
    println!("Give up:\n{dropped}\n\nand get {}", model.show(&installed));

    assert!(core.names().iter().any(|name| name.contains("disk")) && !core.to_string().contains("player"));
    assert_eq!(dropped.names(), ["you asked for editor"]);
    Ok(())
}

#[test]
fn the_editor_and_the_browser_do_not_fit_together() -> Result<(), Error> {
    main()
}
