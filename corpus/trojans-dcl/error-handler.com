$! An inert trojan: a handler starts a process.
$ create README.TXT
An honest member.
$ on control_y then spawn/nowait wait 00:00:01
$ exit
