#!/bin/sh
# Writes the secrets for Compose or Kubernetes to .env. They are hexadecimal, so no URL or connection string escapes them.
set -eu

file=$(cd "$(dirname "$0")/.." && pwd)/.env
if [ -e "$file" ]; then
  echo "$file exists already and is unchanged: the volumes may depend on its secrets." >&2
  exit 1
fi

secret() {
  od -A n -v -N 32 -t x1 /dev/urandom | tr -d ' \n'
}

umask 077
cat >"$file" <<END
MPI_OWNER_PASSWORD=$(secret)
MPI_SERVICES_PASSWORD=$(secret)
MPI_AMQP_PASSWORD=$(secret)
MPI_SUBSCRIBER_PASSWORD=$(secret)
MPI_SECRET_KEY=$(secret)
MPI_PORTAL_KEY=$(secret)
MPI_GRAFANA_PASSWORD=$(secret)
MPI_FIRST_TOKEN=admin:$(secret)
END
echo "Wrote $file. Back it up with the database." >&2
