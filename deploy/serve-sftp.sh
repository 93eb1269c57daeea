#!/bin/sh
# Runs the drop's SFTP server. The host keys are made once and kept in a volume, so that managers' clients go on trusting them.
set -eu

keys=${MPI_SSHD:-/srv/sshd}
host_key=$keys/host_key
[ -f "$host_key" ] || ssh-keygen -q -t ed25519 -N "" -C "" -f "$host_key"
echo "Host key: $(ssh-keygen -l -f "$host_key")"
set -- -h "$host_key"

# Some clients, such as JSch 0.1.55, have no Ed25519. A read-only folder without this key must not stop the server.
ecdsa_key=$keys/host_key_ecdsa
if [ ! -f "$ecdsa_key" ] && [ -w "$keys" ]; then
  ssh-keygen -q -t ecdsa -N "" -C "" -f "$ecdsa_key"
fi
if [ -f "$ecdsa_key" ]; then
  echo "Host key: $(ssh-keygen -l -f "$ecdsa_key")"
  set -- "$@" -h "$ecdsa_key"
else
  echo "There is no $ecdsa_key, so clients without Ed25519 cannot connect. See docs/deployment.md." >&2
fi

exec /usr/sbin/sshd -D -e -f "$(dirname "$0")/sshd_config" "$@" \
  -o "ListenAddress=${MPI_SFTP_ADDRESS:?}" -o "AuthorizedKeysFile=${MPI_DROP:?}/authorized_keys"
