"""What a plan risks when lives have another shape than it assumes, and plans that hold for any."""
