//! What the grounder derives from the facts: decided tuples, cycles, maximality and the profile.

use modsys::{
    ConflictDriven, Relation, Vocabulary,
    modules::Clauses,
    theory::{Facts, Theory},
};

use crate::{ground, models};

#[test]
fn a_definition_that_the_facts_decide_needs_no_decision() {
    let theory = "input node/1, move/2. output wins/1, loses/1. define {
        !X: loses(X) <- node(X) & !Y: move(X,Y) => wins(Y).
        !X: wins(X) <- ?Y: move(X,Y) & loses(Y).
    }.";
    let chain: String = (1..300).map(|node| format!("move({node},{}).", node + 1)).collect();
    let ground = ground(theory, &format!("node(1..302). {chain} move(301,302). move(302,301)."));
    let mut search = ConflictDriven::new().start(ground.module()).unwrap();
    let model = search.solve().unwrap().unwrap();
    let wins = ground.relation("wins").unwrap();
    assert!(
        model
            .true_atoms(wins)
            .eq(wins.atoms().filter(|&atom| (1..300).step_by(2).any(|node| wins.get(node) == Some(atom))))
    );
    assert_eq!((search.statistics().total().decisions, search.statistics().levels().len()), (0, 1));
    // An output keeps the atoms that only the other relations decide.
    assert!(!model.holds(wins.at(301).unwrap()));
}

#[test]
fn deciding_the_tuples_of_a_block_leaves_the_variables_around_it_alone() {
    let theory = "input node/1, arc/2. output cuts/1. !C: cuts(C) <=> node(C) & ?seen/1: {
        !X: seen(X) => node(X).
        seen(1).
        !X, Y: seen(X) & arc(X,Y) & X != C => seen(Y).
        seen(C) => seen(0).
        ~seen(40).
    }.";
    let chain: String = (1..40).map(|node| format!("arc({node},{}).", node + 1)).collect();
    // With a value that is no node, `seen` has a bound.
    assert_eq!(models(&ground(theory, &format!("node(0..40). arc(99,99). {chain}")))[0].len(), 39);
}

#[test]
fn cycles_are_the_classes_of_mutual_reachability() {
    let by_cycles =
        "input arc/2. output same/2. cycles loop of X, Y: arc(X,Y) & X != 3 | ?Z: arc(X,Z) & Z = 0 & arc(Y,Y).
                     !C, X: same(C,X) <=> loop(C,X).";
    let by_reach = "input arc/2. output same/2. ?reach/2: {
        define {
          !X, Y: reach(X,Y) <- arc(X,Y) & X != 3 | ?Z: arc(X,Z) & Z = 0 & arc(Y,Y).
          !X, Y, Z: reach(X,Z) <- reach(X,Y) & reach(Y,Z).
        }.
        !C, X: same(C,X) <=> reach(C,X) & reach(X,C) & ~?D: D < C & reach(C,D) & reach(D,C).
    }.";
    let mut pairs = 0;
    for seed in 0..30 {
        let mut random = fastrand::Rng::with_seed(seed);
        let facts: String = (0..8).map(|_| format!("arc({},{}).", random.u8(..6), random.u8(..6))).collect();
        let found = models(&ground(by_cycles, &facts));
        assert_eq!(found, models(&ground(by_reach, &facts)), "{facts}");
        pairs += found[0].len();
    }
    assert!(pairs > 30, "{pairs}");
}

const MAXIMAL_PICKS: &str = "input clash/2. output pick/1.
    theory fits { ~?X, Y: clash(X,Y) & pick(X) & pick(Y). }
    fits.
    ~?more/1: { fits[pick/more].  !X: pick(X) => more(X).  ?X: more(X) & ~pick(X). }.";

#[test]
fn a_rival_may_have_the_tuples_that_a_bound_relation_lacks() {
    let (theory, facts) = (Theory::parse(MAXIMAL_PICKS).unwrap(), Facts::parse("clash(1,2). clash(2,3).").unwrap());
    let pick = Vocabulary::new().relation("pick", [1, 2]).unwrap();
    // {1} is not maximal, since a rival may add 3.
    assert_eq!(models(&theory.grounding(&facts).bind("pick", &pick).finish().unwrap()), [["pick(2)"]]);
}

#[test]
fn a_rival_shares_what_a_module_reads_beside_its_relations() {
    let theory =
        MAXIMAL_PICKS.replace("theory fits { ~?X, Y: clash(X,Y) & pick(X) & pick(Y). }", "module fits(pick/1).");
    let (theory, facts) = (Theory::parse(&theory).unwrap(), Facts::parse("clash(1,1).").unwrap());
    let mut vocabulary = Vocabulary::new();
    let allowed = vocabulary.proposition("allowed").unwrap();
    let fits =
        |relations: &[Relation]| Ok(Clauses::from_iter(relations[0].atoms().map(|atom| [!atom, allowed.into()])));
    let ground = theory.grounding(&facts).vocabulary(&vocabulary).part("fits", fits).finish().unwrap();
    assert_eq!(models(&ground), [vec![], vec!["pick(1)"]]);
}

#[test]
fn two_outputs_on_one_relation_have_rivals_of_their_own() {
    let theory = "output p/1, q/1. theory apart { ~?X: p(X) & q(X). } apart.
                  ~?more/1, other/1: { apart[p/more, q/other].  !X: p(X) => more(X).  ?X: more(X) & ~p(X). }.";
    let (theory, facts, both) =
        (Theory::parse(theory).unwrap(), Facts::new(), Vocabulary::new().numbered("r", 1).unwrap());
    let ground = theory.grounding(&facts).bind("p", &both).bind("q", &both).finish().unwrap();
    assert_eq!(ground.module().solve().unwrap(), None);
}

#[test]
fn other_sentences_do_not_bind_the_rivals() {
    assert_eq!(models(&ground(&format!("{MAXIMAL_PICKS} ~pick(3)."), "clash(1,2). clash(2,3).")), [["pick(2)"]]);
    assert_eq!(
        models(&ground(&format!("{MAXIMAL_PICKS} pick(1) => ~pick(3)."), "clash(1,2). clash(2,3).")),
        [["pick(2)"]]
    );
}

#[test]
fn the_maximal_models_of_independent_parts_are_counted_apart() {
    let facts: String = (0..60).map(|pair| format!("clash({},{}).", 2 * pair, 2 * pair + 1)).collect();
    assert_eq!(ground(MAXIMAL_PICKS, &facts).module().count_models().unwrap(), 1i64 << 60);
}

#[test]
fn the_profile_names_each_sentence_and_tells_which_blocks_are_horn() {
    let theory = "input arc/2. output p/1.
        ~?cut/1: { !X, Y: cut(X) & arc(X,Y) => cut(Y).  cut(1).  ?X: p(X) & ~cut(X). }.
        ~?a/1: { !X, Y: arc(X,Y) => p(X) | (a(X) <=> ~a(Y)).  ?X, Y: arc(X,Y) & (a(X) <=> p(Y)). }.";
    let profile = ground(theory, "arc(2,3). arc(3,4). arc(4,2). arc(2,1).").profile().to_string();
    let (sentences, blocks) = profile.split_once("negated block").unwrap();
    assert!(sentences.contains("<theory>:2  !X, Y: cut(X) & arc(X,Y) => cut(Y)"), "{profile}");
    let blocks: Vec<Vec<&str>> = blocks.lines().skip(1).map(|line| line.split_whitespace().take(3).collect()).collect();
    assert_eq!(blocks, [["1", "1", "<theory>:2"], ["1", "0", "<theory>:3"]]);
}
