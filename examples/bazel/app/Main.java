package com.example.app;

import com.example.text.Banner;

public class Main {
  public static void main(String[] args) {
    System.out.println(Banner.of(Banner.class.getName()));
  }
}
