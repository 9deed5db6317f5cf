"""What only our notebooks need. It promises nothing, and the library never imports it."""
