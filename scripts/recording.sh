# shellcheck shell=bash
# What the scripts that record a history share. The variable MPI names the command to record with; the default is the
# checkout's at $root. Ann operates the platform, and Bob approves.

MPI=${MPI:-${root:?}/mpi}

field() { sed -n "s/^ *\"$1\": \"\{0,1\}\([^\",]*\).*/\1/p" | head -n 1; }
status() { "$MPI" status --format json | field "$1"; }
draft() { "$MPI" drafts --format json | field draft; }
ann() { "$MPI" "$@" --token "$ann" >/dev/null; }
bob() { "$MPI" "$@" --token "$bob" >/dev/null; }
approve() { bob approve "$(draft)"; }

# Runs a PostgreSQL client as the owner of the schemas. The role in `mpi status` cannot read the accounts' keys.
# Usage: as_database_owner PROGRAM OPTION...
as_database_owner() {
  local address
  address=$(status postgres)
  PGPASSWORD=$(<"$MPI_DATA/postgres/mpi_owner.password") "$@" "postgresql://mpi_owner@${address#*@}"
}

# Usage: write NAME LINE...
write() { printf '%s\n' "${@:2}" >"$work/$1"; }

# Usage: send MANAGER HEADER ROW...
send() {
  write sent.csv "${@:2}"
  ann submit "$work/sent.csv" --manager "$1"
}

# Starts an empty platform, which is stopped and deleted when the script ends.
# Usage: start_recording FOLDER, where FOLDER is a new one under StoredHistory
start_recording() {
  target=${root:?}/tests/EndToEnd/StoredHistory/$1
  if [[ -e $target ]]; then
    echo "$target exists, and a stored history is never recorded again." >&2
    exit 1
  fi

  work=$(mktemp -d)
  export MPI_DATA=$work/data
  trap '"$MPI" down; rm -rf "$work"' EXIT

  "$MPI" up --detach >/dev/null
  ann=$("$MPI" token issue ann --format json | field token)
  bob=$("$MPI" token issue bob --format json | field token)
}

# Revokes the tokens, and writes the audit bundle and the database dump.
finish_recording() {
  "$MPI" token revoke ann
  "$MPI" token revoke bob
  mkdir -p "$target"
  "$MPI" audit export "$target/bundle.zip" >/dev/null

  # Plain INSERTs, without psql's own commands, so that any client can restore it.
  as_database_owner pg_dump --inserts --no-owner --no-privileges |
    sed '/^\\/d' | gzip -9n >"$target/database.sql.gz"
}
