"""Tells a network drive from a local one."""

from pathlib import Path

import psutil

_NETWORK_SYSTEMS = {"9p", "afpfs", "afs", "ceph", "cifs", "davfs", "glusterfs", "lustre", "nfs", "nfs4"}
_NETWORK_SYSTEMS |= {"rclone", "smb3", "smbfs", "sshfs", "webdav"}


def is_on_network(path: Path) -> bool:
    path = path.resolve()
    # A Windows share, to which a mapped letter resolves too. `\\?\C:` is the long form of a local drive.
    if path.drive.startswith("\\\\") and not path.drive.endswith(":"):
        return True
    try:
        above = [mount for mount in psutil.disk_partitions(all=True) if path.is_relative_to(mount.mountpoint)]
    except OSError:
        return False
    # Of mounts at one place, the last hides the others.
    nearest = max(reversed(above), key=lambda mount: len(mount.mountpoint), default=None)
    return nearest is not None and nearest.fstype.lower().removeprefix("fuse.") in _NETWORK_SYSTEMS
