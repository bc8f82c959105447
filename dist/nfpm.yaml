# The Debian package. scripts/release.sh sets the variables, and runs nfpm in
# the folder where it has gathered these files.
name: batlab
arch: ${GOARCH}
version: ${VERSION}
section: net
priority: optional
maintainer: ${MAINTAINER}
homepage: https://github.com/batlab/batlab
description: |-
  workbench for the B.A.T.M.A.N. mesh routing protocol
  batlab verifies and simulates the protocol, assesses maps of real networks,
  and routes on real interfaces.
umask: 0o022
contents:
  - {src: batlab, dst: /usr/bin/batlab, file_info: {mode: 0o755}}
  - {src: batlab.service, dst: /usr/lib/systemd/system/batlab.service}
  - {src: batlab.default, dst: /etc/default/batlab, type: config}
  - {src: man/*.1.gz, dst: /usr/share/man/man1/}
  - {src: completions/batlab.bash, dst: /usr/share/bash-completion/completions/batlab}
  - {src: completions/_batlab, dst: /usr/share/zsh/vendor-completions/_batlab}
  - {src: completions/batlab.fish, dst: /usr/share/fish/vendor_completions.d/batlab.fish}
  - {src: LICENSES.txt, dst: /usr/share/doc/batlab/copyright}
scripts:
  postinstall: debian/postinst
  preremove: debian/prerm
  postremove: debian/postrm
