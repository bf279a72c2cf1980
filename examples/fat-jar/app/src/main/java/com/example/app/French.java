package com.example.app;

import com.example.greetings.Greeting;

public class French implements Greeting {
  @Override
  public String text() {
    return "Bonjour";
  }
}
