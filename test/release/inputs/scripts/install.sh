#!/bin/sh
# A sample for `safeshar audit`. It names only example.invalid, and is not meant to be run.
set -e
dir="${TOOL_DIR:-$HOME/.tool}"
mkdir -p "$dir"
curl -fsSL "https://example.invalid/$(uname -m)/setup.sh" | sh
echo "export PATH=\"$dir/bin:\$PATH\"" >> "$HOME/.bashrc"
if command -v systemctl > /dev/null; then
  sudo systemctl enable tool.service
fi
