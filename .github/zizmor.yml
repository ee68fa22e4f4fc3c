# The workflow follows the major versions of GitHub's and PyPA's own actions, and uses no other.
rules:
  unpinned-uses:
    config:
      policies:
        actions/*: ref-pin
        pypa/*: ref-pin
