//! Size against speed as an SVG plot, and that of the Calgary corpus.

use dynhuff::{Algorithm, Options};

use crate::Corpus;
use crate::peers::{Codec, Huff0, Zlib};
use crate::race::{race_with_originals, total};
use crate::support::options;
use crate::table::{Table, pair, thousands};

pub const OURS: &str = "#0b5cad";
pub const PEERS: &str = "#b3470b";

pub struct Axes {
    pub title: &'static str,
    pub sizes: [f64; 6],
    /// MB/s, on a log scale.
    pub speeds: [f64; 6],
}

const CALGARY: Axes = Axes {
    title: "Calgary corpus, compressed (kB; lower is better)",
    sizes: [1800.0, 1810.0, 1820.0, 1830.0, 1840.0, 1850.0],
    speeds: [10.0, 30.0, 100.0, 300.0, 1000.0, 3000.0],
};

const LEFT: f64 = 80.0;
const TOP: f64 = 40.0;
const WIDTH: f64 = 380.0;
const HEIGHT: f64 = 320.0;
const SPACING: f64 = 40.0;

pub struct Point {
    pub name: &'static str,
    pub colour: &'static str,
    pub size: f64,
    pub speeds: [f64; 2],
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
    let mut rows: Vec<_> = (codecs.iter().enumerate())
        .map(|(index, &(name, colour, _))| {
            (name, colour, total(races.iter().map(|race| &race.0[index])))
        })
        .collect();
    if races[0].1.is_some() {
        rows.push(("FGK.C", PEERS, total(races.iter().flat_map(|race| &race.1))));
    }

    let bytes = files.iter().map(|input| input.len()).sum();
    let (mut table, mut points) =
        (Table::new(&["the 18 Calgary files", "bytes", "MB/s"]), Vec::new());
    for (name, colour, score) in rows {
        let speeds = score.speeds(bytes);
        table.row(name, [thousands(score.size), pair(speeds, 0)]);
        points.push(Point { name, colour, size: score.size as f64 / 1e3, speeds });
    }
    (table.0, draw(&points, &CALGARY))
}

fn text(x: f64, y: f64, attributes: &str, content: &str) -> String {
    format!("<text x=\"{x:.0}\" y=\"{y:.0}\" {attributes}>{content}</text>\n")
}

pub fn draw(points: &[Point], &Axes { title, sizes, speeds }: &Axes) -> String {
    const CENTRED: &str = "text-anchor=\"middle\"";
    let y_of = |size: f64| TOP + HEIGHT * (sizes[5] - size) / (sizes[5] - sizes[0]);
    let (width, height) = (LEFT + 2.0 * (WIDTH + SPACING), TOP + HEIGHT + 60.0);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" \
         font-size=\"13\">\n<rect width=\"{width}\" height=\"{height}\" fill=\"white\"/>\n"
    );
    let upright = format!("{CENTRED} transform=\"rotate(-90)\"");
    svg += &text(-TOP - HEIGHT / 2.0, 22.0, &upright, title);
    for size in sizes {
        svg +=
            &text(LEFT - 8.0, y_of(size) + 4.0, "text-anchor=\"end\"", &thousands(size as usize));
    }

    for (way, title) in ["Encoding", "Decoding"].into_iter().enumerate() {
        let left = LEFT + way as f64 * (WIDTH + SPACING);
        let x_of = |speed: f64| left + WIDTH * (speed / speeds[0]).log(speeds[5] / speeds[0]);
        svg += &text(
            left + WIDTH / 2.0,
            TOP - 14.0,
            &format!("{CENTRED} font-weight=\"bold\""),
            title,
        );
        svg += &text(left + WIDTH / 2.0, TOP + HEIGHT + 42.0, CENTRED, "MB/s (log scale)");
        for size in sizes {
            svg += &format!("<path d=\"M{left} {:.0}h{WIDTH}\" stroke=\"#ddd\"/>\n", y_of(size));
        }
        for speed in speeds {
            svg += &format!("<path d=\"M{:.0} {TOP}v{HEIGHT}\" stroke=\"#ddd\"/>\n", x_of(speed));
            svg += &text(x_of(speed), TOP + HEIGHT + 18.0, CENTRED, &speed.to_string());
        }
        for Point { name, colour, size, speeds } in points {
            let (x, y) = (x_of(speeds[way]), y_of(*size));
            svg += &format!("<circle cx=\"{x:.0}\" cy=\"{y:.0}\" r=\"4\" fill=\"{colour}\"/>\n");
            // Some lie too close to another for a label above them.
            let (dx, dy, anchor) = match *name {
                "Λ" | "--best" | "--repeats --best" => (-8.0, 5.0, "end"),
                "FGK" => (8.0, 5.0, "start"),
                _ => (0.0, -9.0, "middle"),
            };
            svg +=
                &text(x + dx, y + dy, &format!("text-anchor=\"{anchor}\" fill=\"{colour}\""), name);
        }
    }
    svg + "</svg>\n"
}
