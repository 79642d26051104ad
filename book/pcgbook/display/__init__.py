"""What the pages show where no kernel runs: on the site, and in the committed notebooks."""
