fn main() -> std::process::ExitCode {
    offing::run_command_line(std::env::args_os())
}
