#!/bin/sh
# Writes the secrets for Compose or Kubernetes to .env. They are hexadecimal, so no URL or connection string escapes them.
# An existing .env only gains the secrets that it lacks, because the volumes depend on those that it has.
set -eu

file=$(cd "$(dirname "$0")/.." && pwd)/.env

secret() {
  od -A n -v -N 32 -t x1 /dev/urandom | tr -d ' \n'
}

umask 077
[ -e "$file" ] || : >"$file"

added=0
while read -r line; do
  if grep -Eq "^[[:space:]]*(export[[:space:]]+)?${line%%=*}[[:space:]]*=" "$file"; then continue; fi
  # The last line may have no line ending.
  [ -z "$(tail -c 1 "$file")" ] || echo >>"$file"
  echo "$line" >>"$file"
  added=$((added + 1))
done <<END
MPI_OWNER_PASSWORD=$(secret)
MPI_INGESTION_PASSWORD=$(secret)
MPI_VALIDATION_PASSWORD=$(secret)
MPI_RETURNS_PASSWORD=$(secret)
MPI_COMPOSITES_PASSWORD=$(secret)
MPI_RISK_PASSWORD=$(secret)
MPI_PUBLICATION_PASSWORD=$(secret)
MPI_PORTAL_PASSWORD=$(secret)
MPI_AMQP_PASSWORD=$(secret)
MPI_SUBSCRIBER_PASSWORD=$(secret)
MPI_SECRET_KEY=$(secret)
MPI_PORTAL_KEY=$(secret)
MPI_SIGNING_KEY=$(secret)
MPI_GRAFANA_PASSWORD=$(secret)
MPI_FIRST_TOKEN=admin:$(secret)
END

if [ "$added" -eq 0 ]; then
  echo "$file has every secret already, and is unchanged." >&2
else
  echo "Added $added secrets to $file. Back it up with the database." >&2
fi
