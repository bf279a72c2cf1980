package com.example.text;

public class Quotes {
  public static String around(String text) {
    return '"' + text + '"';
  }
}
