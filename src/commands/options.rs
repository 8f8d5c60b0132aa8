//! The flags that are options of the library. Their names and parsers are its own, and only the help is added here.

use std::ffi::OsString;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, ValueHint, value_parser};
use mombo_formats::disk;
use mombo_model::{Error, Wording, printable};
use mombo_notation::{WallTime, Zone};
use mombo_sheets::{OptionSpec, Options};

/// A list of flags that several commands share.
pub(crate) trait FlagList {
    fn flags() -> Vec<Arg>;
}

/// Those flags of `L` that the user gave, each with its text.
pub(crate) struct Given<L> {
    texts: Vec<(String, OsString)>,
    list: PhantomData<L>,
}

impl<L> Given<L> {
    pub(crate) fn none() -> Self {
        Self { texts: Vec::new(), list: PhantomData }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.texts.is_empty()
    }

    /// Sets each in `options`, and loads those that name a file.
    pub(crate) fn apply(&self, options: &mut Options) -> Result<(), Error> {
        self.texts.iter().try_for_each(|(name, text)| match OptionSpec::named(name) {
            Some(_) => options.set(name, &text.to_string_lossy()),
            None => options.set_file(name, disk::load(Path::new(text))?),
        })
    }

    /// The options that these flags alone give, with this computer's clock and zone.
    pub(crate) fn options(&self) -> Result<Options, Error> {
        let mut options = Options::default();
        (options.now, options.local_zone) = (Some(WallTime::now()), Some(Zone::of_computer()));
        self.apply(&mut options)?;
        Ok(options)
    }

    /// The files that they name.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.texts.iter().filter(|(name, _)| OptionSpec::named(name).is_none()).map(|(_, path)| Path::new(path))
    }
}

impl<L: FlagList> Args for Given<L> {
    fn augment_args(command: Command) -> Command {
        command.args(L::flags())
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<L: FlagList> FromArgMatches for Given<L> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |flag: Arg| {
            let name = flag.get_id().to_string();
            let texts = matches.get_raw(&name).into_iter().flatten();
            texts.map(move |text| (name.clone(), text.to_owned()))
        };
        Ok(Self { texts: L::flags().into_iter().flat_map(given).collect(), list: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|given| *self = given)
    }
}

/// The flag of the option `name`. A bad value is refused while the command line is parsed, before any file is read.
pub(crate) fn flag(name: &'static str, value_name: &'static str, help: &'static str) -> Arg {
    let check = move |text: &str| {
        let mut options = Options::default();
        options.now = Some(WallTime::now());
        options.set(name, text).map_err(|error| {
            let (_, cause) = error.parts(Wording::Flags);
            printable(&format!("{cause}; {}", error.help(Wording::Flags)))
        })
    };
    Arg::new(name).long(name).value_name(value_name).help(help).allow_negative_numbers(true).value_parser(check)
}

/// The flag of an option that takes a file.
pub(crate) fn file_flag(name: &'static str, value_name: &'static str, help: &'static str) -> Arg {
    let flag = Arg::new(name).long(name).value_name(value_name).help(help);
    flag.value_parser(value_parser!(PathBuf)).value_hint(ValueHint::FilePath)
}

/// Puts flags under a heading of the help.
pub(crate) fn under(heading: &'static str, flags: impl IntoIterator<Item = Arg>) -> impl Iterator<Item = Arg> {
    flags.into_iter().map(move |flag| flag.help_heading(heading))
}
