//! A real PostgreSQL server, which the first test that needs it starts.

use std::{
    env, fs,
    net::TcpListener,
    os::unix::{fs::MetadataExt, process::CommandExt},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::LazyLock,
};

use super::{Run, eventually};

/// PostgreSQL refuses to run as root.
const NOBODY: u32 = 65534;

/// Runs the server until stdin closes, which it does however the tests end. Then stops it and deletes its folder.
const KEEPER: &str = r#"folder=$1; shift; "$@" & read -r _; kill -QUIT $!; wait; rm -rf "$folder""#;

pub static POSTGRES: LazyLock<Postgres> = LazyLock::new(|| {
    // Another process can take the port before the server does.
    (0..3).find_map(|_| Postgres::start()).expect("PostgreSQL found no free port")
});

pub struct Postgres {
    port: u16,
    password: String,
    _keeper: Child,
}

impl Postgres {
    pub fn url(&self, database: &str) -> String {
        format!("postgres://stile:{}@127.0.0.1:{}/{database}", self.password, self.port)
    }

    fn start() -> Option<Self> {
        let folder = tempfile::tempdir().unwrap();
        let is_root = fs::metadata(&folder).unwrap().uid() == 0;
        let in_folder = |program: &Path| {
            let mut command = Command::new(program);
            if is_root {
                command.uid(NOBODY).gid(NOBODY);
            }
            command.current_dir(&folder).env("LC_ALL", "C");
            command
        };
        let password = format!("{:032x}", rand::random::<u128>());
        fs::write(folder.path().join("password"), &password).unwrap();
        if is_root {
            for path in [folder.path(), &folder.path().join("password")] {
                std::os::unix::fs::chown(path, Some(NOBODY), Some(NOBODY)).unwrap();
            }
        }
        let options =
            "--username=stile --auth=password --pwfile=password --encoding=UTF8 --no-sync data";
        Run::of(in_folder(&tool("initdb")).args(options.split(' '))).succeeds();

        let port = TcpListener::bind("127.0.0.1:0").unwrap().local_addr().unwrap().port();
        let log = tempfile::NamedTempFile::new().unwrap();
        let mut keeper = in_folder(Path::new("sh"));
        keeper.args(["-c", KEEPER, "sh"]).arg(folder.path()).arg(tool("postgres"));
        keeper.args([
            "-D",
            "data",
            "-h",
            "127.0.0.1",
            "-k",
            "",
            "-F",
            "-N",
            "500",
            "-p",
            &port.to_string(),
        ]);
        keeper.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(log.reopen().unwrap());
        // In a group of its own, it outlives a Ctrl-C for long enough to clean up.
        let server = Self { port, password, _keeper: keeper.process_group(0).spawn().unwrap() };
        let _ = folder.keep();

        let read_log = || fs::read_to_string(&log).unwrap();
        let is_ready = || read_log().contains("ready to accept connections");
        eventually("PostgreSQL starts", || is_ready() || read_log().contains("FATAL"));
        assert!(is_ready() || read_log().contains("could not bind"), "{}", read_log());
        is_ready().then_some(server)
    }
}

/// One of PostgreSQL's programs. Debian keeps them off the PATH.
pub fn tool(name: &str) -> PathBuf {
    let path = env::var_os("PATH").unwrap_or_default();
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let mut folders =
        env::split_paths(&path).chain(versions.map(|version| version.path().join("bin")));
    let folder =
        folders.find(|folder| folder.join("initdb").exists() && folder.join(name).exists());
    let missing = "is neither on the PATH nor in /usr/lib/postgresql/*/bin: run scripts/setup";
    folder.unwrap_or_else(|| panic!("PostgreSQL's {name} {missing}")).join(name)
}
