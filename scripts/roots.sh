# SPDX-License-Identifier: MIT
# shellcheck shell=bash
# Debian roots for test-vm and test-ports, kept from run to run. Source it after lib.sh.

CACHE=${LEDD_CACHE:-/var/cache/ledd-tests}

# become_root ARGUMENT...: starts the calling script over with sudo, unless it is root already.
become_root() {
	((EUID != 0)) || return 0
	say "making and entering Debian roots needs root"
	as_root env LEDD_CACHE="$CACHE" "$0" "$@"
	exit
}

# cached FOLDER FUNCTION [INPUT...]: has FUNCTION fill FOLDER, unless an earlier run did so with the
# same function and inputs.
cached() {
	local folder=$1 function=$2 recipe
	shift 2

	recipe=$({ declare -f "$function" && echo "$@"; } | sha256sum)
	[[ -f $folder.recipe && $(<"$folder.recipe") == "$recipe" ]] && return
	say "making $folder"
	rm -rf --one-file-system "$folder" "$folder.recipe"
	mkdir -p "$folder"
	"$function" "$folder" "$@"
	echo "$recipe" >"$folder.recipe"
}

# The Debian mirror that this machine's apt uses.
debian_mirror() {
	# shellcheck disable=SC2016 # apt expands it
	apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p
}

# make_root SUITE FOLDER [MMDEBSTRAP_OPTION...]
make_root() {
	local suite=$1 folder=$2 mirror
	shift 2

	need_packages mmdebstrap debian-archive-keyring
	[[ $(debian_mirror) ]] || apt-get -qq update || true
	mirror=$(debian_mirror)
	[[ $mirror ]] || die "this machine's apt knows no Debian mirror"
	quietly mmdebstrap --mode=root --variant=apt --dpkgopt=force-unsafe-io \
		--keyring=/usr/share/keyrings/debian-archive-keyring.gpg \
		"$@" "$suite" "$folder" "$mirror"
}

# copy_source FOLDER: the work tree as it is, less its history and its builds.
copy_source() {
	mkdir -p "$1"
	tar -C "$SOURCE" -c --exclude=./.git --exclude='./build*' --exclude=__pycache__ \
		--exclude=.mypy_cache --exclude=.pytest_cache . | tar -C "$1" -x --no-same-owner
}
