package com.example.greetings;

/** A service that both modules provide. */
public interface Greeting {
  String text();
}
