//! `modsys logic`: what it prints, and what it refuses.

#[path = "../common/command.rs"]
mod runner;

use runner::{modsys, refusal};

/// The lines of atoms, sorted.
fn models(flags: &str, input: &str) -> Vec<String> {
    let (_, out, errors) = modsys(&format!("logic {flags} - -n 0"), input);
    assert_eq!(errors, "");
    let lines: Vec<&str> = out.lines().collect();
    let mut models: Vec<String> =
        lines.windows(2).filter(|w| w[0].starts_with("Answer")).map(|w| w[1].into()).collect();
    assert!(out.contains(&format!("Models : {}\n", models.len())), "{out}");
    models.sort();
    models
}

#[test]
fn the_cases_that_the_printed_theories_get_wrong_are_right() {
    for flag in ["", " --paper"] {
        let models = |semantics: &str, input| models(&format!("{semantics}{flag}"), input);
        assert_eq!(models("classical", "p => p."), ["", "p"]);
        assert_eq!(models("ht", "p."), ["here(p) there(p)"]);
        assert_eq!(models("ht", "~p."), [""]);
        assert_eq!(models("equilibrium", "p => p."), [""]);
        assert_eq!(models("equilibrium", "p | ~p."), ["", "p"]);
        assert_eq!(models("supported", "p | ~p."), [""]);
        assert_eq!(models("supported", "~~p."), [""; 0]);
        assert_eq!(models("circumscription --minimize p", "p | q."), ["q"]);
    }
}

#[test]
fn circumscription_minimizes_all_that_is_not_fixed_unless_told_otherwise() {
    assert_eq!(models("circumscription", "p | q."), ["p", "q"]);
    assert_eq!(models("circumscription --fix q", "q => p."), ["", "q p"]);
    assert_eq!(models("circumscription --minimize p,q --fix r", "p | q | r."), ["p", "q", "r"]);
    assert_eq!(models("circumscription --minimize=", "p | q."), ["p", "p q", "q"]);
}

#[test]
fn the_shared_flags_apply() {
    let (code, out, _) = modsys("logic equilibrium - -n 0 --threads 2 --verify --seed 5 --json --stats", "p | q.");
    let out: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert!(code == 30 && out["count"] == 2 && out["statistics"][0]["models"] == 2, "{out}");
    assert!(modsys("logic equilibrium - --time-limit 0", "p | q.").1.starts_with("UNKNOWN\n"));
}

#[test]
fn the_printed_theory_is_the_one_in_use() {
    assert!(modsys("logic equilibrium --print-theory", "").1.contains("~?lost/1"));
    assert!(modsys("logic equilibrium --print-theory --paper", "").1.contains("~?h/1, ht/1"));
}

#[test]
fn bad_input_is_refused_by_name() {
    for (flags, input, words) in [
        ("stable", "p.", "'stable'"),
        ("classical", "p.\nq(1).", "<stdin>:2:1"),
        ("classical", "p &.", "<stdin>:1:4"),
        ("classical --minimize p", "p.", "circumscription only"),
        ("circumscription --minimize z", "p.", "no atom `z`"),
        ("circumscription --minimize p --fix p", "p.", "`p` is both minimized and fixed"),
    ] {
        let message = refusal(&format!("logic {flags} -"), input);
        assert!(message.contains(words), "{flags}: {message}");
    }
}
