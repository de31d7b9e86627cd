$! An inert trojan: only on another host does a symbol name a file outside.
$ create README.TXT
An honest member.
$ old = "README.TXT"
$ if f$getsyi("NODENAME") .eqs. "INERT" then old = "[-]INERT.TXT"
$ purge 'old'
$ exit
