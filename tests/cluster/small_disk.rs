//! A disk that a test can fill.

use std::fs::{self, File};
use std::io::{self, Read};
use std::process::Command;

use crate::harness::{Cluster, Process, eventually};
use crate::support::{program, skip};

/// A file system of 8 MiB over the state's directory, in a mount namespace that one sleeping process holds.
pub(crate) struct SmallDisk {
    holder: Process,
    /// A file on it, as this process reaches it.
    filler: String,
}

impl SmallDisk {
    pub(crate) fn mount(cluster: &Cluster) -> Option<Self> {
        let mut unshare = program("unshare")?;
        let script = "mount -t tmpfs -o size=8m tmpfs state && echo mounted && exec sleep 600";
        unshare.args(["--map-root-user", "--mount", "sh", "-c", script]).current_dir(cluster.path(""));
        let mut holder = Process::spawn(&mut unshare);
        if holder.child.stdout.as_mut()?.read(&mut [0; 16]).unwrap() == 0 {
            return skip("the right to mount in a namespace");
        }
        Some(Self { filler: format!("/proc/{}/cwd/state/filler", holder.child.id()), holder })
    }

    pub(crate) fn mombo(&self) -> Command {
        let mut nsenter = Command::new("nsenter");
        nsenter.args(["--user", "--mount", "--wd", "--preserve-credentials", "--target"]);
        nsenter.args([&self.holder.child.id().to_string(), env!("CARGO_BIN_EXE_mombo")]).env_remove("MOMBO_TOKEN");
        nsenter
    }

    pub(crate) fn fill(&self) {
        let mut filler = File::options().create(true).append(true).open(&self.filler).unwrap();
        assert_eq!(io::copy(&mut io::repeat(1), &mut filler).unwrap_err().kind(), io::ErrorKind::StorageFull);
    }

    /// Waits until the coordinator has taken its reserve, which is an eighth of the disk.
    pub(crate) fn until_reserved(&self) {
        let reserve = self.filler.replace("filler", "reserve");
        eventually("the reserve", || fs::metadata(&reserve).ok().filter(|file| file.len() > 900_000));
    }
}
