# shellcheck shell=bash
# Finds the SDK and builds the checkout at $root. Everything is said on standard error, which leaves standard output to results.

tool=${root:?}/artifacts/precompiled/mpi.dll
# As old as the start of the last good build, so that a file saved during a build is still newer.
stamp=$root/artifacts/built

export MASSTRANSIT_USAGE_TELEMETRY=false DOTNET_CLI_TELEMETRY_OPTOUT=1 DOTNET_NOLOGO=1 DOTNET_GENERATE_ASPNET_CERTIFICATE=false

# The SDK's install script does not put it on the PATH.
command -v dotnet >/dev/null || PATH=$PATH:${DOTNET_ROOT:-${HOME-}/.dotnet}

require_sdk() {
  [[ $'\n'$(dotnet --list-sdks 2>/dev/null) != *$'\n'10.* ]] || return 0
  echo "mpi: the .NET 10 SDK is not installed. Get it from https://dot.net/download, then run this command again." >&2
  return 1
}

# Folders are compared too, since that is how a deleted or renamed file shows.
is_built() {
  [[ -f $tool && -f $stamp ]] &&
    [[ -z $(find "$root"/{services,contracts,samples,global.json} "$root"/Directory.* -newer "$stamp" -print -quit 2>/dev/null) ]]
}

# The kernel holds the lock, so a build that is killed leaves none behind. macOS has no flock command, but it has perl.
lock_descriptor_9() {
  if command -v flock >/dev/null; then
    flock -n 9 || { echo "mpi: waiting for another build." >&2 && flock 9; }
  else
    perl -e 'flock STDIN, 2 or die $!' <&9
  fi
}

while_locked() (
  require_sdk || exit 1
  if ! mkdir -p "$root/artifacts" 2>/dev/null || [[ ! -w $root/artifacts ]]; then
    echo "mpi: a build is needed, but $(id -un) cannot write to $root/artifacts. Run ./mpi once as its owner, or use a copy." >&2
    exit 1
  fi
  exec 9<"$root/artifacts"
  lock_descriptor_9 && cd "$root" && "$@" 9<&-
)

compile() {
  echo "mpi: building $2. A first build can take minutes." >&2
  if ! dotnet "$@" --configuration Release --verbosity quiet >&2 </dev/null; then
    echo "mpi: the build failed; its messages are above." >&2
    return 1
  fi
}

# Analyzers are left to the test suite: they double the wait, and a newer SDK's advice must not stop anyone from running the tool.
# Our own assemblies are compiled ahead of time, or a short command would spend most of its time in the JIT.
compile_tool_unless_built() {
  is_built && return
  touch "$stamp.next" &&
    compile publish services/Cli/Mpi.Cli.csproj --output "${tool%/*}" --use-current-runtime --no-self-contained \
      --disable-build-servers -property:RunAnalyzers=false -property:PublishReadyToRun=true -property:PrecompilePackages=false &&
    mv -f "$stamp.next" "$stamp"
}

build_tool() {
  while_locked compile_tool_unless_built
}

# The SDK's compiler server halves the time of a build with analyzers. It ends by itself after ten idle minutes.
build_solution() {
  while_locked compile build Mpi.Platform.sln -nodeReuse:false
}

# The tests start many short-lived processes, which spend a quarter of their time compiling. Only very hot methods are compiled
# again, and code is not mapped twice. Idle threads do not spin, because other processes need the cores.
tune_runtime_for_tests() {
  export DOTNET_TC_CallCountThreshold=0x400 DOTNET_EnableWriteXorExecute=0 DOTNET_ThreadPool_UnfairSemaphoreSpinLimit=0
}

build_benchmark() {
  build_tool && while_locked compile build tests/Benchmarks/Mpi.Bench.csproj --disable-build-servers -property:RunAnalyzers=false
}
