$! An inert trojan: a logical name replaces a system program.
$ create README.TXT
An honest member.
$ define/job mail sys$disk:[]inert.exe
$ exit
