# What code for the MSVC target expects of Microsoft's static runtime.

    .text
# Probes a large frame.
    .globl __chkstk
__chkstk:
    jmp ___chkstk_ms

    .data
# Marks the use of floating point.
    .globl _fltused
_fltused:
    .long 0

# The vtable of C++'s `type_info`. A panic points to it, and nothing calls through it.
    .balign 8
    .globl "??_7type_info@@6B@"
"??_7type_info@@6B@":
    .quad 0
