#!/bin/sh
# SPDX-License-Identifier: MIT
# install-config.sh FILE FOLDER: installs the default configuration, but never over the user's.
set -eu

folder=${DESTDIR-}$2
target=$folder/${1##*/}

install -d "$folder/${1##*/}.d"
if [ -e "$target" ] || [ -L "$target" ]; then
	echo "Keeping $target"
else
	echo "Installing $1 to $folder"
	install -m 644 "$1" "$target"
fi
