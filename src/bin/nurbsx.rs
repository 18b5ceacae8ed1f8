//! The `nurbsx` command. It lives in the library, so that the file formats need no public interface.

fn main() -> std::process::ExitCode {
    nurbsx::run_command()
}
