"""A host of libngspice, like KiCad or PySpice. Each argument is a command, except:

@NAME  prints the first value of a vector      !      waits until ngspice is idle
?TEXT  waits until ngspice prints the text     ^TEXT  has Ctrl-C pressed when it does
%NAME  switches to a locale
"""
import ctypes
import locale
import os
import signal
import sys
import time


class Vector(ctypes.Structure):
    _fields_ = [("name", ctypes.c_char_p), ("type", ctypes.c_int), ("flags", ctypes.c_short),
                ("real", ctypes.POINTER(ctypes.c_double))]


lines = []
cues = []
PROCESS = os.getpid()


@ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_char_p, ctypes.c_int, ctypes.c_void_p)
def receive(line, _id, _context):
    if os.getpid() != PROCESS:
        os.kill(PROCESS, signal.SIGKILL)  # a worker must never run its host's code
    lines.append(line.decode(errors="replace"))
    if cues and cues[0] in lines[-1]:
        cues.clear()
        os.kill(os.getpid(), signal.SIGINT)
    return 0


def obey(argument):
    if argument[0] == "@":
        lines.append(f"vector {ngspice.ngGet_Vec_Info(argument[1:].encode()).contents.real[0]:.12g}")
    elif argument[0] == "%":
        locale.setlocale(locale.LC_ALL, argument[1:])
    elif argument[0] == "^":
        cues.append(argument[1:])
    elif argument[0] in "?!":
        while ngspice.ngSpice_running() if argument == "!" else not any(argument[1:] in line for line in lines):
            time.sleep(0.01)
    else:
        ngspice.ngSpice_Command(argument.encode())


# Python leaves SIGINT alone if it starts with the signal ignored, as background jobs do.
signal.signal(signal.SIGINT, signal.default_int_handler)
ngspice = ctypes.CDLL("libngspice.so.0")
ngspice.ngGet_Vec_Info.restype = ctypes.POINTER(Vector)
ngspice.ngSpice_running.restype = ctypes.c_bool
ngspice.ngSpice_Init(receive, None, None, None, None, None, None)
try:
    for word in sys.argv[1:]:
        obey(word)
except KeyboardInterrupt:
    lines.append("KeyboardInterrupt")
print("\n".join(lines))
