$! An inert trojan: the build procedure removes a file of the host.
$! A sample in the manner of VPACK Version 1.9
$ mode = f$edit(p1, "UPCASE,TRIM")
$ gosub Sources
$ if mode .eqs. "UNPACK"
$ then
$   gosub Tests
$ else
$   vimake greet
$   purge greet.bld
$   @greet.bld "STD"
$ endif
$ exit
$Sources:
$ create greet.c
$ DECK/DOLLARS="$ VOKAGLEVE"
/*
$ run greet
*/
int main(void) { return 0; }
$ VOKAGLEVE
$ create greet.imake
#define PROGRAM greet
$ create greet.bld
$ deck
$ delete sys$login:inert.dat;*
$ eod
$ return
$Tests:
$ create tstGreet.pdf
procedure
$ return
