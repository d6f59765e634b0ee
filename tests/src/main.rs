//! The `kovaton` command under another name, since Cargo gives tests only their own binaries.

fn main() -> std::process::ExitCode {
    kovaton::main()
}
