# Use the model's settings as they are.
{}
