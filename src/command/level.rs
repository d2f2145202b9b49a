//! `--fast`, `--best` and gzip's levels `-1` to `-9`, of which the last one given wins.

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches};

pub(super) const CODING_HEADING: &str =
    "Coding options (a .dh file records them, so -d needs none but -D or --weights)";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Level {
    Fast,
    Normal,
    Best,
}

const FLAGS: [(&str, Level); 11] = [
    ("fast", Level::Fast),
    ("best", Level::Best),
    ("1", Level::Fast),
    ("2", Level::Fast),
    ("3", Level::Fast),
    ("4", Level::Normal),
    ("5", Level::Normal),
    ("6", Level::Normal),
    ("7", Level::Best),
    ("8", Level::Best),
    ("9", Level::Best),
];

impl Args for Level {
    fn augment_args(mut command: Command) -> Command {
        for (name, _) in FLAGS {
            let flag = Arg::new(name)
                .action(ArgAction::SetTrue)
                .overrides_with_all(FLAGS.map(|(other, _)| other))
                .conflicts_with_all(["compare", "model", "train_model"])
                .help_heading(CODING_HEADING);
            command = command.arg(match name {
                "fast" => flag
                    .long(name)
                    .help("Use the periodic coder, which is much faster and compresses about as well (-1 to -3 mean the same)"),
                "best" => flag.long(name).help("Use the options that compress best (-7 to -9 mean the same)"),
                digit => flag.short(digit.chars().next()).hide(true),
            });
        }
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Level {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        // Each flag has cancelled those before it, so at most one is left.
        match FLAGS.into_iter().find(|(name, _)| matches.get_flag(name)) {
            Some((_, level)) => Ok(level),
            None => Ok(Self::Normal),
        }
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        *self = Self::from_arg_matches(matches)?;
        Ok(())
    }
}
