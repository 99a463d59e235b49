"""Makes the server use the copy of the client that was installed with it.

Two distributions that own the same files break each other on removal. So the whole product keeps its `lifetest` package
in lifetest_bundled/, which a .pth file puts on the path, and only lifetest-client installs one beside other packages.
"""

import filecmp
import sys
from pathlib import Path

_BUNDLE = Path(__file__).parents[1] / "lifetest_bundled"


def use_own_client() -> None:
    own = _BUNDLE / "lifetest"
    # In a checkout there is one client, and no bundle.
    if not (own / "__init__.py").is_file():
        return
    if "lifetest" not in sys.modules:
        sys.path.insert(0, str(_BUNDLE))
        return
    loaded = Path(sys.modules["lifetest"].__path__[0])
    if loaded.samefile(own):
        return
    names = [str(path.relative_to(own)) for path in own.rglob("*.py")]
    _, different, missing = filecmp.cmpfiles(own, loaded, names, shallow=False)
    if different or missing:
        raise ImportError(
            f"lifetest-client, in {loaded}, is of another version than this server. "
            "Run `pip uninstall lifetest-client`: the server brings a client of its own"
        )
