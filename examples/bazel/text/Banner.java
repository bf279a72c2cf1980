package com.example.text;

public class Banner {
  public static String of(String text) {
    return "*** " + text + " ***";
  }
}
