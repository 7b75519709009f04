#!/usr/bin/env bash
# Builds the plugin for the system's Yosys and for the current one, and runs its scripts in both.
#   plugin.sh PQE PYOSYS_FOLDER
pyosys=$(realpath "$2")
# shellcheck source=tests/flow/common.sh
source "$(dirname "$0")/common.sh" "$1"
cp "$root"/yosys-plugin/tests/* .
export CXXFLAGS="-Wall -Wextra -Werror"

system() { yosys -m "$work/system.so" -s "$1"; }
current() {
    { echo "plugin -i $work/current.so" && cat "$1"; } >loading.tmp
    PYTHONPATH=$pyosys "$pyosys/python" -c '
from pyosys import libyosys as yosys
yosys.run_pass("script loading.tmp", yosys.Design())
yosys.log_flush()'
}
# commands YOSYS COMMAND...
commands() { printf '%s\n' "${@:2}" >commands.tmp && "$1" commands.tmp; }

expect 0 "" clang-format --dry-run --Werror "$root/yosys-plugin/pqe.cc"
expect 0 installed pqe setup plugin --yosys "$(command -v yosys)" --output system.so --wrapper "my bin"
expect 0 installed pqe setup plugin --yosys "$pyosys" --output current.so

sed '/^module pads/,$d' board.v >unused.v
for yosys in system current; do
    for script in *.ys; do
        expect 0 "" $yosys "$script"
    done
    expect 1 "Found warnings" commands $yosys "read_verilog design.v" "pqe_gen -assert"
    expect 0 "partial" commands $yosys "read_verilog design.v" "pqe_gen -budget 0"
    expect 1 "Could not check everything" commands $yosys "read_verilog design.v" "pqe_gen -assert -budget 0"
    expect 1 "default parameters" commands $yosys "read_verilog -sv -defer unused.v" "pqe_gen -assert"
    expect 1 "number of seconds" commands $yosys "read_verilog design.v" "pqe_gen -budget soon"
    expect 0 " hint" commands $yosys "read_verilog -sv $root/examples/synthesis/traffic.v" "pqe_gen -all"
    expect 0 "no warnings" commands $yosys "read_verilog cast_index.v" "pqe_gen -assert"

    # No shell sees the name of the report.
    expect 0 "" commands $yosys "read_verilog design.v" "pqe_gen -json \"a b\$(c).json\""
    expect 0 "word != 16'hbeef" cat "a b\$(c).json"
    rm ./*.json

    # All that follows the pass comes out the same, down to the generated names.
    for step in pqe_gen log; do
        expect 0 "" commands $yosys "read_verilog design.v" $step "synth -noabc -top top" "write_rtlil $step.il"
    done
    expect 0 "" cmp pqe_gen.il log.il
done

for family in ice40 ecp5 xilinx; do
    gate() { yosys -q -m ./system.so -p "$1" design.v; }
    expect 1 "design.v:3: Warning" gate "pqe_gen -assert; synth_$family -top top"
    expect 1 "mapped it to cells" gate "synth_$family -top top; pqe_gen -assert"
done

expect 0 "design.v:3: Warning" yosys -q -m ./system.so -p pqe_gen design.v
expect 0 "design.v:3: Warning" env PATH="$work/my bin:$PATH" yosys -q -p pqe_gen design.v
expect 1 "set PQE to its path" env PQE=./missing yosys -q -m ./system.so -p pqe_gen design.v
sed 's/.W(16)/.X(16)/' design.v >wrong.v
expect 1 "Cannot elaborate the design" yosys -q -m ./system.so -p pqe_gen wrong.v
sed '3s|$| // pqe: allow(unreachable-value)|' design.v >waived.v
expect 0 "1 waived" yosys -m ./system.so -p "pqe_gen -assert" waived.v

# An editor that has only opened the folder is told of the warning.
export PQE_SOCKET_DIR=$work/sockets
to_daemon() { yosys -m ./system.so -p "pqe_gen -daemon" design.v; }
send() { printf 'Content-Length: %d\r\n\r\n%s' "${#1}" "$1" >&3; }
eventually() {
    for _ in $(seq 100); do
        "$@" && return
        sleep 0.2
    done
    false
}
expect 1 "pqe lsp" to_daemon
exec 3> >(pqe lsp >editor.log)
send '{"jsonrpc":"2.0","id":1,"method":"initialize","params":{"capabilities":{},"rootUri":"file://'"$work"'"}}'
expect 0 "" eventually grep -q capabilities editor.log
send '{"jsonrpc":"2.0","method":"initialized","params":{}}'
expect 0 "to the editor" eventually to_daemon
expect 0 "" eventually grep -q "can never hold 16'hbeef" editor.log
exec 3>&-

cd "$root/examples/synthesis"
expect 0 "no warnings" yosys -m "$work/system.so" synth.ys
