package com.example.greetings;

public class English implements Greeting {
  @Override
  public String text() {
    return "Hello";
  }
}
