package com.example.app;

import com.example.greetings.Greeting;
import java.util.ServiceLoader;

/** Finds both providers only if their service files were merged and relocated with the classes. */
public class Main {
  public static void main(String[] args) {
    for (Greeting greeting : ServiceLoader.load(Greeting.class)) {
      System.out.println(greeting.text() + " from " + greeting.getClass().getName());
    }
  }
}
