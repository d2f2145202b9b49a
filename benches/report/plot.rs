//! Size against speed over the Calgary corpus, as a table and as an SVG plot.

use dynhuff::{Algorithm, Options};

use crate::Corpus;
use crate::peers::{Codec, Huff0, Zlib};
use crate::race::{Score, race_with_originals, total};
use crate::support::options;
use crate::table::{Table, pair, thousands};

const OURS: &str = "#0b5cad";
const PEERS: &str = "#b3470b";

/// The axes: MB/s on a log scale, and thousands of bytes.
const SPEEDS: [f64; 6] = [10.0, 30.0, 100.0, 300.0, 1000.0, 3000.0];
const SIZES: [f64; 6] = [1800.0, 1810.0, 1820.0, 1830.0, 1840.0, 1850.0];

const LEFT: f64 = 80.0;
const TOP: f64 = 40.0;
const WIDTH: f64 = 380.0;
const HEIGHT: f64 = 320.0;
const SPACING: f64 = 40.0;

struct Point {
    name: &'static str,
    colour: &'static str,
    score: Score,
}

/// Returns the table and the plot.
pub fn overview(corpus: &Corpus) -> (String, String) {
    let codecs: [(&str, &str, &dyn Codec); 7] = [
        ("Λ", OURS, &Options::new()),
        ("FGK", OURS, &options(|options| options.algorithm(Algorithm::Fgk))),
        ("--halve-at 3072", OURS, &options(|options| options.halve_at(3072))),
        ("--update-every 16", OURS, &options(|options| options.update_every(16))),
        ("--fast", OURS, &options(|options| options.algorithm(Algorithm::Periodic))),
        ("zlib Huffman-only", PEERS, &Zlib::HUFFMAN_ONLY),
        ("huff0", PEERS, &Huff0),
    ];
    let files = corpus.calgary();
    let races: Vec<_> = files
        .iter()
        .map(|input| race_with_originals(&codecs.map(|(.., codec)| codec), input))
        .collect();
    let mut points: Vec<_> = (codecs.iter().enumerate())
        .map(|(index, &(name, colour, _))| Point {
            name,
            colour,
            score: total(races.iter().map(|race| &race.0[index])),
        })
        .collect();
    if races[0].1.is_some() {
        points.push(Point {
            name: "FGK.C",
            colour: PEERS,
            score: total(races.iter().flat_map(|race| &race.1)),
        });
    }

    let bytes = files.iter().map(|input| input.len()).sum();
    let mut table = Table::new(&["the 18 Calgary files", "bytes", "MB/s"]);
    for Point { name, score, .. } in &points {
        table.row(name, [thousands(score.size), pair(score.speeds(bytes), 0)]);
    }
    (table.0, draw(&points, bytes))
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!("<text x=\"{x:.0}\" y=\"{y:.0}\" {attributes}>{content}</text>\n")
}

fn draw(points: &[Point], bytes: usize) -> String {
    const CENTRED: &str = "text-anchor=\"middle\"";
    let y_of = |size: f64| TOP + HEIGHT * (SIZES[5] - size) / (SIZES[5] - SIZES[0]);
    let (width, height) = (LEFT + 2.0 * (WIDTH + SPACING), TOP + HEIGHT + 60.0);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" \
         font-size=\"13\">\n<rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n"
    );
    let upright = format!("{CENTRED} transform=\"rotate(-90)\"");
    svg += &text(
        -TOP - HEIGHT / 2.0,
        22.0,
        &upright,
        "Calgary corpus, compressed (kB; lower is better)",
    );
    for size in SIZES {
        svg +=
            &text(LEFT - 8.0, y_of(size) + 4.0, "text-anchor=\"end\"", &thousands(size as usize));
    }

    for (way, title) in ["Encoding", "Decoding"].into_iter().enumerate() {
        let left = LEFT + way as f64 * (WIDTH + SPACING);
        let x_of = |speed: f64| left + WIDTH * (speed / SPEEDS[0]).log(SPEEDS[5] / SPEEDS[0]);
        svg += &text(
            left + WIDTH / 2.0,
            TOP - 14.0,
            &format!("{CENTRED} font-weight=\"bold\""),
            title,
        );
        svg += &text(left + WIDTH / 2.0, TOP + HEIGHT + 42.0, CENTRED, "MB/s (log scale)");
        for size in SIZES {
            svg += &format!("<path d=\"M{left} {:.0}h{WIDTH}\" stroke=\"#ddd\"/>\n", y_of(size));
        }
        for speed in SPEEDS {
            svg += &format!("<path d=\"M{:.0} {TOP}v{HEIGHT}\" stroke=\"#ddd\"/>\n", x_of(speed));
            svg += &text(x_of(speed), TOP + HEIGHT + 18.0, CENTRED, &speed.to_string());
        }
        for Point { name, colour, score } in points {
            let (x, y) = (x_of(score.speeds(bytes)[way]), y_of(score.size as f64 / 1e3));
            svg += &format!("<circle cx=\"{x:.0}\" cy=\"{y:.0}\" r=\"4\" fill=\"{colour}\"/>\n");
            // Λ and FGK lie too close together for labels above them.
            let (dx, dy, anchor) = match *name {
                "Λ" => (-8.0, 5.0, "end"),
                "FGK" => (8.0, 5.0, "start"),
                _ => (0.0, -9.0, "middle"),
            };
            svg +=
                &text(x + dx, y + dy, &format!("text-anchor=\"{anchor}\" fill=\"{colour}\""), name);
        }
    }
    svg + "</svg>\n"
}
