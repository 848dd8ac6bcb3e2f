"""The gallery from which forms are copied: global starters, the head office's and the workspace's."""
