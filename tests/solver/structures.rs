//! Partial structures form the lattice that their truth values induce.

use modsys::{Atom, Module, PartialStructure, Truth, Value, Vocabulary, modules::Clauses};

const VALUES: [Truth; 4] = [Truth::UNKNOWN, Truth::TRUE, Truth::FALSE, Truth::INCONSISTENT];

#[test]
fn true_and_false_lie_between_unknown_and_inconsistent() {
    for (i, a) in VALUES.into_iter().enumerate() {
        for (j, b) in VALUES.into_iter().enumerate() {
            assert_eq!(a <= b, i == j || i == 0 || j == 3);
            assert_eq!((a.lub(b), a.glb(b)), (VALUES[i | j], VALUES[i & j]));
        }
        assert_eq!(!a, VALUES[[0, 2, 1, 3][i]]);
    }
}

#[test]
fn structures_combine_atom_by_atom() {
    fn property(left: Vec<(u8, u8)>, right: Vec<(u8, u8)>) -> bool {
        let atoms: Vec<Atom> = Vocabulary::new().numbered("x", 256).unwrap().atoms().collect();
        let [(a, a_values), (b, b_values)] = [left, right].map(|writes| {
            let (mut structure, mut values) = (PartialStructure::new(), [Truth::UNKNOWN; 256]);
            for (atom, value) in writes {
                values[atom as usize] = VALUES[value as usize % 4];
                structure.set(atoms[atom as usize], values[atom as usize]);
            }
            (structure, values)
        });
        let by_atom =
            |value: &dyn Fn(usize) -> Truth| (0..256).map(|i| (atoms[i], value(i))).collect::<PartialStructure>();
        a.lub(&b) == by_atom(&|i| a_values[i].lub(b_values[i]))
            && a.glb(&b) == by_atom(&|i| a_values[i].glb(b_values[i]))
            && a.restrict(&atoms[50..130])
                == by_atom(&|i| if (50..130).contains(&i) { a_values[i] } else { Truth::UNKNOWN })
            && (a <= b) == (0..256).all(|i| a_values[i] <= b_values[i])
            && a.glb(&b) <= a
            && a.is_consistent() != a_values.contains(&Truth::INCONSISTENT)
            && (0..256).all(|i| a.value(atoms[i]) == a_values[i])
    }
    let generator = quickcheck::Gen::from_size_and_seed(30, 1);
    quickcheck::QuickCheck::new().rng(generator).tests(200).quickcheck(property as fn(_, _) -> bool);
}

#[test]
fn a_module_keeps_the_names_of_its_atoms() {
    let module = {
        let likes = Vocabulary::new().relation("likes", [[Value::from("ada"), Value::Text("a \"b\"".into())]]).unwrap();
        Module::from(Clauses::from_iter([likes.atoms()]))
    };
    assert_eq!(module.solve().unwrap().unwrap().to_string(), r#"{likes(ada,"a \"b\"")}"#);
}
