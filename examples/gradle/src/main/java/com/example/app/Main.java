package com.example.app;

import com.example.text.Quotes;

public class Main {
  public static void main(String[] args) {
    System.out.println("Quoted by " + Quotes.around(Quotes.class.getName()));
  }
}
