price(bolt, 2).
price(nut, 1).
