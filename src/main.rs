/// The system's allocator takes a tenth or more of the time of a large check.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    pqe::run_command_line()
}
