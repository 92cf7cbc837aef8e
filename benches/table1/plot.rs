//! Draws mean times against graph sizes, on a logarithmic scale, as SVG.

use super::{
    ENCODINGS, Row,
    report::{ours, theirs},
};

const COLOURS: [&str; 4] = ["#d55e00", "#0072b2", "#009e73", "#cc79a7"];
const LEFT: f64 = 70.0;
const RIGHT: f64 = 590.0;
const BOTTOM: f64 = 410.0;
const DECADE: f64 = 60.0;

pub fn plot(rows: &[Row]) -> String {
    let widest = rows.iter().map(|row| row.size).max().unwrap_or(1) as f64;
    let x = |size: usize| LEFT + (RIGHT - LEFT) * size as f64 / widest;
    let y = |seconds: f64| BOTTOM - DECADE * (seconds.log10() + 3.0).clamp(0.0, 6.0);
    let text = |x: f64, y: f64, anchor: &str, words: &str| {
        format!("<text x='{x:.0}' y='{y:.0}' text-anchor='{anchor}'>{words}</text>\n")
    };
    let mut svg =
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 780 470' font-family='sans-serif' font-size='13'>\n\
                   <rect width='780' height='470' fill='white'/>\n"
            .to_owned();
    svg += &text(LEFT, 26.0, "start", "Hamiltonian paths in random planar graphs: mean time of the solved graphs");
    for seconds in [0.001, 0.01, 0.1, 1.0, 10.0, 100.0, 1000.0] {
        svg += &format!("<path d='M{LEFT} {:.0}H{RIGHT}' stroke='#ddd'/>\n", y(seconds));
        svg += &text(LEFT - 8.0, y(seconds) + 4.0, "end", &format!("{seconds} s"));
    }
    svg.extend(rows.iter().map(|row| text(x(row.size), BOTTOM + 20.0, "middle", &row.size.to_string())));
    svg += &text((LEFT + RIGHT) / 2.0, BOTTOM + 44.0, "middle", "nodes");

    let mut legend = 60.0;
    for (result, suffix, dashes) in [(ours as fn(&Row, usize) -> _, "", "none"), (theirs, " (paper)", "5 4")] {
        for (column, (encoding, colour)) in ENCODINGS.iter().zip(COLOURS).enumerate() {
            let point =
                |row| result(row, column).filter(|&(solved, _)| solved > 0).map(|(_, mean)| (x(row.size), y(mean)));
            let points: Vec<_> = rows.iter().filter_map(point).collect();
            if points.is_empty() {
                continue;
            }
            let line: String = points.iter().map(|(x, y)| format!("{x:.1} {y:.1} ")).collect();
            let stroke = format!("fill='none' stroke='{colour}' stroke-width='2' stroke-dasharray='{dashes}'");
            svg += &format!("<path d='M{line}M620 {legend}h28' {stroke}/>\n");
            svg.extend(
                points.iter().map(|(x, y)| format!("<circle cx='{x:.1}' cy='{y:.1}' r='3' fill='{colour}'/>\n")),
            );
            svg += &text(656.0, legend + 4.0, "start", &format!("{encoding}{suffix}"));
            legend += 22.0;
        }
    }
    svg + "</svg>\n"
}
