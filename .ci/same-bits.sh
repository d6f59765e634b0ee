# Compares the command at $native with the one that the function `other` runs.

here() { "$native" "$@"; }
quietly() { "$@" >log 2>&1 </dev/null || { cat log; return 1; }; }

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# One whole run on each system, and one each way that changes over at half time.
compare() {
  local keys=(--no-plots --set output.every= --set 'output.times=[0.05]') key
  for key in "${@:2}"; do keys+=(--set "$key"); done
  rm -rf here other here-other other-here
  for system in here other; do quietly $system run "$1" "${keys[@]}" --set time.end=0.1 --out $system; done
  for route in here-other other-here; do
    quietly "${route%-*}" run "$1" "${keys[@]}" --set time.end=0.05 --out $route
    quietly "${route#*-}" resume $route --no-plots --set time.end=0.1
  done
  for folder in other here-other other-here; do
    for file in solution.npz checkpoint.bin invariants.csv waves.csv; do cmp here/$file $folder/$file; done
  done
  echo "same bits: $*"
}

for method in midpoint tr-bdf2 sdirk4 esdirk6 auto; do
  compare collision grid.dx=0.2 time.method=$method
  compare head-on grid.dx=0.2 wave.1.center=44 wave.2.center=56 time.dt=0.01 time.method=$method
done
compare kdv time.tolerance=1e-8
compare k22 grid.dx=0.2 equation.m=2.5 equation.n=1.5 equation.odd=true time.dt=0.01
for preset in kovaton k22 lattice kdv burgers bbm kuramoto-sivashinsky driven absorbing kink dispersive-shock; do
  compare $preset time.dt=0.0125
done
compare undular-bore accuracy= grid.nodes=65
compare cooper-shepard-sodano accuracy= grid.nodes=64
# A kink that leaves its window before half time. Its layer moves, which makes the checkpoint longer.
compare kink time.dt=0.003125 grid.margin=3
mv here/checkpoint.bin unmoved.bin
compare kink time.dt=0.003125 grid.margin=3 grid.max_margin=30 wave.center=-26 equation.c0=-60
test "$(wc -c <here/checkpoint.bin)" -gt "$(wc -c <unmoved.bin)"

# Each system runs one shard of a sweep, and the other one gathers it.
sweep=(sweep kdv --set time.end=0.1 --vary equation.c0=0:1:4 --no-plots)
quietly here "${sweep[@]}" --out alone
quietly here "${sweep[@]}" --out shared --shard 1/2
quietly other sweep --out shared --shard 2/2
quietly other gather shared
cmp alone/results.csv shared/results.csv
test -s shared/results.png
echo "same table: ${sweep[*]}"
