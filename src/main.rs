/// With the system's allocator, threads wait for each other and for the kernel. This one serves CaDiCaL too.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    pqe::run_command_line()
}
