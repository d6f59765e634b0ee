//! The `kovaton` command.

fn main() -> std::process::ExitCode {
    kovaton::main()
}
