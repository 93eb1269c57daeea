#!/bin/sh
# Runs the drop's SFTP server. The host key is made once and kept in a volume, so that managers' clients go on trusting it.
set -eu

host_key=${MPI_SSHD:-/srv/sshd}/host_key
[ -f "$host_key" ] || ssh-keygen -q -t ed25519 -N "" -C "" -f "$host_key"
echo "Host key: $(ssh-keygen -l -f "$host_key")"

exec /usr/sbin/sshd -D -e -f "$(dirname "$0")/sshd_config" -h "$host_key" \
  -o "ListenAddress=${MPI_SFTP_ADDRESS:?}" -o "AuthorizedKeysFile=${MPI_DROP:?}/authorized_keys"
