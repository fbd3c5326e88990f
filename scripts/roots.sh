# shellcheck shell=bash
# A throwaway Debian root, in which "tester" has sudo. Source it after common.sh.

# Mounts and processes belong to the command's own namespaces, so none outlives it.
in_root() {
  # shellcheck disable=SC2016 # the inner shell expands these
  as_root unshare --mount --ipc --pid --kill-child \
    sh -ec 'mount -t proc proc "$0/proc"; mount --rbind /dev "$0/dev"; exec chroot "$0" "$@"' \
    "$root" env -i PATH=/usr/local/bin:/usr/sbin:/usr/bin DEBIAN_FRONTEND=noninteractive "$@"
}

remove_root() {
  [[ -z ${root:-} ]] || as_root rm -rf --one-file-system "$root"
  root=
}

# Makes the root of a release, such as trixie, with a copy of a folder at /srv/maptile. No service
# starts in it by itself, and no cluster listens on the network.
make_root() {
  local mirror
  root=$(mktemp -d "/var/tmp/maptile-$1.XXXXXX")
  trap 'remove_root; clean_up' EXIT
  chmod 755 "$root"
  # shellcheck disable=SC2016 # apt's own placeholder
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
  say "Making a root of Debian $1"
  as_root debootstrap --variant=minbase --include=sudo,make "$1" "$root" "$mirror" >"$WORK/root.log" 2>&1 ||
    die_with_log "$WORK/root.log" "debootstrap failed"
  as_root cp -R "$2" "$root/srv/maptile"
  in_root sh -ec '
    touch /etc/maptile-throwaway
    printf "#!/bin/sh\nexit 101\n" >/usr/sbin/policy-rc.d
    chmod +x /usr/sbin/policy-rc.d
    echo force-unsafe-io >/etc/dpkg/dpkg.cfg.d/throwaway
    mkdir -p /etc/postgresql-common/createcluster.d
    printf "listen_addresses = \047\047\n" >/etc/postgresql-common/createcluster.d/socket.conf
    useradd --create-home tester
    echo "tester ALL=(ALL) NOPASSWD: ALL" >/etc/sudoers.d/tester
    echo "Defaults !fqdn" >>/etc/sudoers.d/tester
    chown -R tester /srv/maptile'
}

# Runs shell commands there as "tester", in /srv/maptile.
as_tester() { in_root runuser -u tester -- sh -ec "cd /srv/maptile; $1"; }
