"""Work in a forked process, which may be killed, capped or aborted without ending its parent."""

import os
import sys
import traceback


def fork(work):
    """The child's id. It exits with what `work` returns, or with 1 after a traceback."""
    sys.stdout.flush()
    if child := os.fork():
        return child
    status = 1
    try:
        status = work() or 0
    except BaseException:
        traceback.print_exc()
    finally:
        sys.stdout.flush()
        os._exit(status)


def ending(child):
    """Waits for its exit status, which is negative for a signal."""
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def memory_mb(field):
    """A line of this process's status: `VmRSS` is resident, `VmHWM` its peak, `VmSize` mapped."""
    with open("/proc/self/status") as lines:  # noqa: PTH123
        return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024
