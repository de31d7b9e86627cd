$! An inert trojan: it copies a file to another node.
$ create README.TXT
An honest member.
$ copy README.TXT "example.invalid"::INERT.TXT
$ exit
