//! The law kit on a broken propagator, and then on the mended one. Run it with `--features laws`.

use std::error::Error;

use modsys::{
    Atom, Conflict, Context, Propagator, Scope, Vocabulary,
    laws::{Law, Laws},
};

/// Nobody works three nights in a row.
#[derive(Clone)]
struct Rest {
    nights: Vec<Atom>,
    is_mended: bool,
}

impl Propagator for Rest {
    fn scope(&self) -> Scope {
        Scope::negative(&self.nights)
    }

    fn propagate(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        for run in self.nights.windows(3) {
            if cx.is_true(run[0]) && cx.is_true(run[1]) {
                // With the short reason all inferences are still right, but the solver learns clauses that lose models.
                let reason = if self.is_mended { &run[..2] } else { &run[1..2] };
                cx.set_because(!run[2], reason)?;
            }
        }
        Ok(())
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let night = Vocabulary::new().numbered("night", 28)?;
    let nights: Vec<Atom> = night.atoms().collect();
    let check = |is_mended: bool| {
        Laws::of(Rest { nights: nights.clone(), is_mended })
            .against(|rota| nights.windows(3).all(|run| run.iter().any(|night| !rota.holds(night))))
            .check()
    };

    let failure = check(false).expect_err("the reason is too short");
    println!("broken: {failure}");
    assert_eq!((failure.law(), failure.structure().iter().count()), (Law::Reason, 2));
    assert!(failure.to_string().contains("night("));

    println!("mended: {}", check(true)?);
    Ok(())
}

#[test]
fn the_fault_is_found_and_the_mended_module_passes() -> Result<(), Box<dyn Error>> {
    main()
}
